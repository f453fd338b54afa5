#include "popnetcod/queue_discipline.hpp"

namespace popnetcod::net {

// Every link drops what does not fit, so there is nothing to add.
QueueDisciplineInfo drop_tail() {
  return {"drop-tail", "drop only what does not fit", [](LinkView&, const PartParameters&) { return nullptr; }};
}

}  // namespace popnetcod::net
