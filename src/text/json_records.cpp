#include "text/json_records.hpp"

#include <fmt/format.h>

#include <istream>
#include <nlohmann/json.hpp>

#include "text/words.hpp"

namespace popnetcod::text {
namespace {

using Take = std::function<void(const std::string&, Fields, std::uint64_t)>;

/// Hands the parser a line at a time, so that the reader's place is the parser's.
class Lines final : public std::streambuf {
 public:
  explicit Lines(LineReader& reader) : reader_(reader) {}

 protected:
  int_type underflow() override {
    if (!reader_.next()) return traits_type::eof();
    line_.assign(reader_.line()).push_back('\n');
    setg(line_.data(), line_.data(), line_.data() + line_.size());
    return traits_type::to_int_type(line_[0]);
  }

 private:
  LineReader& reader_;
  std::string line_;
};

class Records final : public nlohmann::json::json_sax_t {
 public:
  Records(LineReader& reader, const Take& take) : reader_(reader), take_(take) {}

  bool null() override { return true; }
  bool binary(binary_t& /*bytes*/) override { return true; }
  bool boolean(bool flag) override { return value(flag ? "true" : "false"); }
  bool number_integer(number_integer_t number) override { return value(std::to_string(number)); }
  bool number_unsigned(number_unsigned_t number) override { return value(std::to_string(number)); }
  bool number_float(number_float_t /*number*/, const string_t& spelling) override { return value(spelling); }
  bool string(string_t& text) override { return value(text); }
  bool start_array(std::size_t /*size*/) override { return open('['); }
  bool start_object(std::size_t /*size*/) override { return open('{'); }
  bool end_array() override { return close(); }
  bool end_object() override { return close(); }

  bool key(string_t& name) override {
    if (path_ == "{") list_ = lower(name);
    if (is_in_record()) field_ = lower(name);
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& token,
                   const nlohmann::json::exception& /*error*/) override {
    reader_.fail("this is not valid JSON" + (token.empty() ? "" : " at " + quote(token)));
  }

  Fields top;

 private:
  static constexpr std::size_t deepest = 64;
  static constexpr std::size_t most_fields = 1000;

  [[nodiscard]] bool is_in_record() const { return path_ == "[{" || path_ == "{[{"; }

  bool open(char bracket) {
    if (path_.size() == deepest) reader_.fail(fmt::format("lists are nested deeper than the limit of {}", deepest));
    path_.push_back(bracket);
    if (is_in_record()) line_ = reader_.line_number();
    return true;
  }

  bool close() {
    if (is_in_record()) take_(list_, std::exchange(record_, {}), line_);
    path_.pop_back();
    return true;
  }

  bool value(const std::string& text) {
    if (path_ == "{") top[list_] = text;
    if (is_in_record()) record_[field_] = text;
    if (path_ == "[{[" || path_ == "{[{[") record_[field_].append(record_[field_].empty() ? "" : " ").append(text);
    if (std::max(top.size(), record_.size()) > most_fields)
      reader_.fail(fmt::format("an object has more than the limit of {} keys", most_fields));
    return true;
  }

  LineReader& reader_;
  const Take& take_;
  std::string path_;  ///< The open brackets.
  std::string list_;
  std::string field_;
  Fields record_;
  std::uint64_t line_ = 0;
};

}  // namespace

Fields read_json_records(LineReader& reader, const Take& take) {
  Lines lines(reader);
  std::istream stream(&lines);
  Records records(reader, take);
  nlohmann::json::sax_parse(stream, &records);
  return std::move(records.top);
}

}  // namespace popnetcod::text
