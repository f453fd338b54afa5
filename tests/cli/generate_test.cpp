#include <gmock/gmock.h>

#include "support/program.hpp"

namespace popnetcod::test {
namespace {

TEST(Generate, TheManualPageHasEachFlagOfTheHelp) {
  std::string page = invoke("generate man").out;
  std::erase(page, '\\');
  for (const std::string& command : words("run sweep report reproduce bench topology trace scenario list generate")) {
    const std::size_t section = page.find(".SS " + command + "\n");
    ASSERT_NE(section, std::string::npos) << command;
    for (const std::string& word : words(invoke(command + " --help").out)) {
      if (!word.starts_with("--") || word.find_first_of(":;,\n") != std::string::npos) continue;
      EXPECT_THAT(page.substr(section, page.find(".SS ", section + 1) - section), testing::HasSubstr(word)) << command;
    }
  }
  EXPECT_EQ(invoke("generate zsh").status, 2);
}

TEST(Generate, BashCompletesCommandsFlagsAndValues) {
  const std::string script = invoke("generate bash").out;
  const auto completed = [&](const std::string& line) {
    return Process({"bash", "-c",
                    script + "COMP_WORDS=(popnetcod " + line +
                        "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _popnetcod; echo -n ${COMPREPLY[*]}"})
        .wait()
        .out;
  };
  EXPECT_EQ(completed("rep"), "report reproduce");
  EXPECT_EQ(completed("run sing"), "single-cache");
  EXPECT_EQ(completed("sweep --seed"), "--seed --seeds");
  EXPECT_EQ(completed("sweep --policy lce-lru,look"), "lce-lru,lookahead");
  EXPECT_EQ(completed("run --set link.de"), "link.delay=");
  EXPECT_EQ(completed("run --abr b"), "bola");
}

}  // namespace
}  // namespace popnetcod::test
