#pragma once

#include "ndn/node.hpp"

namespace popnetcod::apps {

/// Holds the whole catalogue, and answers each Interest with a fresh random combination.
class Source final : public ndn::Node {
 public:
  using Node::Node;

  Next receive(ndn::FaceId face, const ndn::Packet& interest) override {
    count_arrival(face, interest);
    counters_.interests += interest.warm_up ? 0 : 1;
    send_data(face, {.name = interest.name, .generation_size = interest.generation_size}, [&] {
      return coder_.encode(id_at<coding::ContentId>(index(interest.name)), interest.generation_size, random_.word());
    });
    return Next::go_on;
  }

  // A source waits for nothing and sets no alarm.
  void resume(ndn::FaceId /*face*/, const ndn::Packet& /*packet*/) override {}
  void wake() override {}
};

}  // namespace popnetcod::apps
