#include "formats/topology/topology_builder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "popnetcod/error.hpp"
#include "text/encoding.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {

void refuse_too_many_nodes() {
  throw InputError(fmt::format("there are more than the limit of {} nodes", limits::file_nodes));
}

void refuse_too_many_links() {
  throw InputError(fmt::format("there are more than the limit of {} links", limits::file_links));
}

NodeId TopologyBuilder::declare(std::string_view key, Topology::Node node) {
  if (key.empty()) throw InputError("a node has no id");
  if (node.name.empty()) node.name = key;
  if (std::max(key.size(), node.name.size()) > limits::name_bytes)
    throw InputError(fmt::format("a name is longer than the limit of {} bytes", limits::name_bytes));
  if (ids_.size() == limits::file_nodes) refuse_too_many_nodes();
  if (!ids_.try_emplace(std::string(key), id_at<NodeId>(ids_.size())).second)
    throw InputError(fmt::format("node {} is declared twice", text::quote(key)));
  return topology_.add(std::move(node));
}

NodeId TopologyBuilder::find(std::string_view key) const {
  const auto found = ids_.find(std::string(key));
  if (found == ids_.end())
    throw InputError(fmt::format("the link names node {}, which is not declared", text::quote(key)));
  return found->second;
}

NodeId TopologyBuilder::find_or_declare(std::string_view key) {
  const auto found = ids_.find(std::string(key));
  return found == ids_.end() ? declare(key) : found->second;
}

void TopologyBuilder::connect(const Topology::Link& link) {
  // Each link can be listed from both ends.
  if (++link_rows_ > 2 * limits::file_links || topology_.links.size() > limits::file_links) refuse_too_many_links();
  if (link.a == link.b) {
    ++self_loops_;
    return;
  }
  const auto [first, is_new] = first_links_.try_emplace(std::minmax(link.a, link.b), topology_.links.size());
  if (is_new || (repeats_ == Repeats::parallel_one_way && topology_.links[first->second].a == link.a)) {
    topology_.links.push_back(link);
    return;
  }
  Topology::Link& kept = topology_.links[first->second];
  if (repeats_ == Repeats::add_rates) {
    ++merged_;
    if (link.rate)
      kept.rate = std::min(text::fastest_rate,
                           BitRate{kept.rate.value_or(BitRate{}).bits_per_second + link.rate->bits_per_second});
  } else if (link.rate != kept.rate || link.delay != kept.delay || link.metric != kept.metric) {
    ++conflicts_;
  }
}

void TopologyBuilder::note(const std::string& message) {
  constexpr std::size_t most_notes = 20;
  if (topology_.notes.size() < most_notes && std::ranges::count(topology_.notes, message) == 0)
    topology_.notes.push_back(message);
}

Topology TopologyBuilder::finish() {
  if (self_loops_ > 0) note(fmt::format("dropped {}", text::counted(self_loops_, "self-loop")));
  if (merged_ > 0) note(fmt::format("merged {}, adding up the rates", text::counted(merged_, "parallel link")));
  if (conflicts_ > 0)
    note(fmt::format("{} listed again with other values; the first row counts, for both directions",
                     text::counted(conflicts_, "link")));
  make_names_distinct(topology_.nodes);
  return std::move(topology_);
}

}  // namespace popnetcod::formats
