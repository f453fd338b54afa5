#pragma once

#include "base/units.hpp"
#include "popnetcod/cache_policy.hpp"

namespace popnetcod::engine {

/// Where a message is sent: to a shard of this process, or past their number to another process.
enum class MailboxId : std::uint32_t {};

/// The receiver of a link's messages, and its own number for that link.
struct FarEnd {
  NodeId node;
  MailboxId mailbox;
  Face face;
};

}  // namespace popnetcod::engine
