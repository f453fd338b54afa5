#pragma once

#include "ndn/node.hpp"

namespace popnetcod::ndn {

/// Answers each Interest that is routed to it with a fresh random combination.
class Source final : public Node {
 public:
  explicit Source(NodeSetup setup) : Node(setup) {}

  Next receive(Face face, const Packet& interest) override {
    note_arrival(face, interest);
    counters_.interests += interest.warm_up ? 0 : 1;
    send_data(
        face, interest.generation_size,
        [&](Packet& data) {
          data.name = interest.name;
          data.tag = interest.tag;
        },
        [&] {
          const content::NameId name = fib_.directory().prefix_of(interest.name).original(interest.name);
          return coder_.encode(id_at<coding::ContentId>(index(name)), interest.generation_size, random_.word());
        });
    return Next::go_on;
  }

  // A source waits for nothing and sets no alarm.
  void resume(Face /*face*/, const Packet& /*packet*/) override {}
  void wake() override {}
};

}  // namespace popnetcod::ndn
