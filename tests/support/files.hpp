#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "popnetcod/error.hpp"

namespace popnetcod::test {

namespace fs = std::filesystem;

inline fs::path source_file(const std::string& name) { return fs::path(POPNETCOD_SOURCE_DIR) / name; }
inline fs::path fixture(const std::string& name) { return source_file("tests/fixtures") / name; }
/// Small files that are easy to misread.
inline fs::path hard_case(const std::string& name) { return fixture("cases") / name; }
/// Real files from public collections, which lie beside the project and may be absent.
inline fs::path real_input(const std::string& name) { return source_file("../shared/inputs") / name; }

#define SKIP_WITHOUT_REAL_INPUTS()                                           \
  if (!std::filesystem::exists(popnetcod::test::real_input("MANIFEST.tsv"))) \
  GTEST_SKIP() << "../shared/inputs is absent"

inline std::string contents(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

/// A folder that is removed at the end of the test.
class Scratch {
 public:
  Scratch() {
    std::string pattern = (fs::temp_directory_path() / "popnetcod-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
    path_ = pattern;
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] std::string operator/(const std::string& name) const { return (path_ / name).string(); }

  std::string write(const std::string& name, const std::string& bytes) {
    fs::create_directories((path_ / name).parent_path());
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return *this / name;
  }

 private:
  fs::path path_;
};

/// The message of the InputError that `action` throws.
template <class Action>
std::string refusal(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace popnetcod::test
