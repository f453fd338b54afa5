#pragma once

#include <optional>

#include "base/atomic_file.hpp"
#include "base/file.hpp"
#include "cli/command.hpp"
#include "codec/streams/streams.hpp"

namespace popnetcod::cli {

/// The input and output of encode, recode and decode: FILE or standard input, and --out or standard output. Progress
/// is shown, and Ctrl-C is noticed, as bytes pass.
class ByteEnds {
 public:
  struct Use {
    std::string label;
    bool rereads_files = false;
    bool writes_packets = false;
  };

  /// Throws InputError for a file that cannot be opened.
  ByteEnds(const Invocation& invocation, const Use& use);
  ByteEnds(const ByteEnds&) = delete;
  ByteEnds& operator=(const ByteEnds&) = delete;

  [[nodiscard]] const codec::Ends& ends() const { return ends_; }
  /// Unknown for a pipe.
  [[nodiscard]] std::optional<std::uint64_t> input_size() const { return size_; }
  /// Only now does --out appear.
  void commit();

 private:
  void open_input(const std::string& path);
  void open_output(const std::string& path);
  std::size_t read(codec::Bytes bytes);
  void write(codec::ConstBytes bytes);
  void report() const;

  codec::Ends ends_;
  int input_;
  std::optional<File> opened_input_;
  std::optional<AtomicFile> output_;
  std::int64_t start_ = 0;
  std::optional<std::uint64_t> size_;
  bool has_ended_ = false;
  std::uint64_t bytes_read_ = 0;
  // The share of the work that lies before this reading of the input, and in it.
  double share_before_ = 0;
  double share_of_pass_ = 1;
  std::function<bool(double)> show_share_;
  std::function<bool(std::uint64_t)> show_bytes_;
};

}  // namespace popnetcod::cli
