#include <gmock/gmock.h>

#include "coding/backends.hpp"
#include "coding/coder.hpp"
#include "coding/workspace.hpp"

namespace popnetcod::test {
namespace {

/// Sends a client two packets of a generation of two, and has it decode them as `decoded_as`.
std::uint64_t verify_download(coding::ContentId decoded_as, bool defers) {
  coding::Workspace workspace(coding::choose_backend("auto").make(0), 2, 100);
  if (defers) workspace.payload()->defer(1000);
  coding::Coder coder(workspace);
  coding::Generation received(2);
  for (std::uint64_t seed = 0; !received.complete(); ++seed) {
    const coding::CodedPacket packet = coder.encode(coding::ContentId{7}, 2, {seed});
    coder.execute();
    const auto ticket = coder.absorb(received, packet, 0);
    coder.execute();
    if (coder.innovative(ticket)) coder.count_absorbed(received, packet);
    coder.release(packet);
  }
  coder.decode(received, decoded_as);
  coder.execute();
  workspace.payload()->flush();
  while (workspace.payload()->finish_some()) {
  }
  return workspace.payload()->verify();
}

TEST(Payload, AMismatchWithTheSourceFailsTheRun) {
  for (const bool defers : {false, true}) {
    EXPECT_EQ(verify_download(coding::ContentId{7}, defers), 1);
    EXPECT_THAT([=] { verify_download(coding::ContentId{8}, defers); },
                testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("1 of 1 decoded generations differ")));
  }
}

}  // namespace
}  // namespace popnetcod::test
