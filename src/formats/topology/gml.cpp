// GML: nested pairs of `key value` and `key [ ... ]`.
#include <fmt/format.h>

#include <boost/unordered/unordered_flat_set.hpp>

#include "formats/topology/topology_file.hpp"
#include "formats/topology/zoo.hpp"
#include "text/place.hpp"
#include "text/words.hpp"
#include "text/xml.hpp"

namespace popnetcod::formats {
namespace {

class Tokens {
 public:
  enum class Kind : std::uint8_t { end, open, close, word };

  explicit Tokens(text::LineReader& reader) : reader_(reader) {}

  Kind next() {
    while ((rest_ = text::trim(rest_)).empty() || rest_.starts_with('#')) {
      if (!reader_.next()) return Kind::end;
      rest_ = reader_.line();
    }
    if (rest_.starts_with('"')) return read_string();
    const std::size_t length = std::max<std::size_t>(1, std::min(rest_.find_first_of(" \t[]"), rest_.size()));
    word_ = rest_.substr(0, length);
    rest_.remove_prefix(length);
    if (word_ == "[") return Kind::open;
    return word_ == "]" ? Kind::close : Kind::word;
  }

  [[nodiscard]] const std::string& word() const { return word_; }

 private:
  /// A string can span lines, and spells special characters as XML does.
  Kind read_string() {
    const std::string opening = reader_.place();
    word_.clear();
    rest_.remove_prefix(1);
    for (; rest_.find('"') == std::string_view::npos; rest_ = reader_.line()) {
      word_.append(rest_).push_back(' ');
      if (!reader_.next()) throw InputError(opening + ": a quote is not closed");
    }
    word_ = text::expand_entities(std::string(text::trim(word_.append(rest_.substr(0, rest_.find('"'))))));
    rest_.remove_prefix(rest_.find('"') + 1);
    return Kind::word;
  }

  text::LineReader& reader_;
  std::string_view rest_;
  std::string word_;
};

class GmlReader {
 public:
  explicit GmlReader(text::LineReader& reader) : reader_(reader), tokens_(reader) {}

  Topology read() {
    for (Tokens::Kind kind = tokens_.next(); kind != Tokens::Kind::end; kind = tokens_.next()) {
      if (kind == Tokens::Kind::open) reader_.fail("'[' has no key before it");
      if (kind == Tokens::Kind::close) {
        close();
      } else {
        read_pair(text::lower(tokens_.word()));
      }
    }
    if (!path_.empty())
      reader_.fail(fmt::format("the file ends inside {}: a ']' is missing", text::quote(path_.back())));
    for (const Element& edge : early_edges_) add(edge);
    return graph_.finish();
  }

 private:
  struct Element {
    bool is_node = false;
    std::uint64_t line = 0;
    ZooGraph::Attributes attributes{};
  };

  [[nodiscard]] bool in_element() const {
    return path_.size() == 2 && path_[0] == "graph" && (path_[1] == "node" || path_[1] == "edge");
  }

  void read_pair(const std::string& key) {
    const Tokens::Kind kind = tokens_.next();
    if (kind == Tokens::Kind::open) {
      if (path_.size() == limits::nesting)
        reader_.fail(fmt::format("lists are nested deeper than the limit of {}", limits::nesting));
      if (path_.empty() && key == "graph" && std::exchange(has_graph_, true))
        reader_.fail("the file must hold one graph, and this is a second");
      path_.push_back(key);
      if (in_element()) element_ = {key == "node", reader_.line_number()};
    } else if (kind != Tokens::Kind::word) {
      reader_.fail(fmt::format("{} has no value", text::quote(key)));
    } else if (in_element()) {
      element_.attributes[key] = tokens_.word();
      if (element_.attributes.size() > limits::attributes)
        reader_.fail(fmt::format("an element has more than the limit of {} keys", limits::attributes));
    } else if (path_.size() == 1 && key == "directed" && tokens_.word() == "1") {
      if (!declared_.empty()) reader_.fail("'directed' must come before the nodes");
      graph_.set_directed();
    }
  }

  void close() {
    if (path_.empty()) reader_.fail("']' closes nothing");
    if (in_element()) {
      auto& attributes = element_.attributes;
      if (element_.is_node) declared_.insert(attributes["id"]);
      if (element_.is_node || (declared_.contains(attributes["source"]) && declared_.contains(attributes["target"]))) {
        add(element_);
      } else {
        early_edges_.push_back(std::move(element_));
        if (early_edges_.size() > limits::file_links) text::at(reader_.place(), refuse_too_many_links);
      }
    }
    path_.pop_back();
  }

  void add(const Element& element) {
    const ZooGraph::Attributes& attributes = element.attributes;
    try {
      if (element.is_node) {
        graph_.add_node(attributes.at("id"), attributes);
      } else {
        graph_.add_edge(attributes.at("source"), attributes.contains("target") ? attributes.at("target") : "",
                        attributes);
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}:{}: {}", reader_.name(), element.line, error.what()));
    }
  }

  text::LineReader& reader_;
  Tokens tokens_;
  ZooGraph graph_{"GML"};
  bool has_graph_ = false;
  std::vector<std::string> path_;  ///< The keys of the open lists.
  Element element_;
  boost::unordered_flat_set<std::string> declared_;
  std::vector<Element> early_edges_;  ///< Those that came before their nodes.
};

}  // namespace

Topology read_gml(text::LineReader& reader) { return GmlReader(reader).read(); }

}  // namespace popnetcod::formats
