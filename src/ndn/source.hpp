#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include "ndn/node.hpp"

namespace popnetcod::ndn {

/// Answers each Interest that is routed to it: with the packet that it names, or else a fresh random combination.
class Source : public Node {
 public:
  explicit Source(NodeSetup setup) : Node(setup) {}

  Next receive(Face face, const Packet& interest) override {
    note_arrival(face, interest);
    counters_.interests += interest.warm_up ? 0 : 1;
    const auto fill = [&](Packet& data) {
      data.name = interest.name;
      data.tag = interest.tag;
    };
    send_data(face, interest.generation_size, interest.label(), fill, [&] { return encode(interest); });
    return Next::go_on;
  }

  // A source waits for nothing, sets no alarm, and sends no Interest that could be lost.
  Next resume(Face /*face*/, const Packet& /*packet*/) override { return Next::go_on; }
  void wake() override {}

 protected:
  void on_lost(Face /*face*/, content::NameId /*name*/, std::size_t /*generation_size*/, Number /*number*/) {}

 private:
  coding::CodedPacket encode(const Packet& interest) {
    const content::NameId name = fib_.directory().prefix_of(interest.name).original(interest.name);
    const auto content = id_at<coding::ContentId>(index(name));
    const std::size_t size = interest.generation_size;
    if (interest.is_named)
      return {.payload = coder_.encode_payload(content, size, protocol_.recipe(name, interest.id(), size))};
    const std::size_t position = protocol_.code.is_systematic && size > 1 ? made_[name]++ : 0;
    return coder_.encode(content, size, protocol_.code.recipe(random_.word(), position, size));
  }

  boost::unordered_flat_map<content::NameId, std::size_t> made_;  ///< Counted only for a systematic code.
};

}  // namespace popnetcod::ndn
