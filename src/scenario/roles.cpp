#include "scenario/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "base/disjoint_sets.hpp"
#include "popnetcod/error.hpp"
#include "scenario/generators.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

/// In lower case, and without the number at its end.
std::string stem_of(const std::string& name) {
  std::string stem = text::lower(name);
  return stem.erase(stem.find_last_not_of("0123456789-_.") + 1);
}

/// "Src1", "client-07" and "AT-C001" say what they are; "Srcfield" does not.
std::optional<Role> role_by_name(const std::string& name) {
  const std::string stem = stem_of(name);
  const auto is = [&](std::initializer_list<std::string_view> words) { return std::ranges::count(words, stem) > 0; };
  if (is({"src", "source", "server", "producer", "origin", "root"})) return Role::source;
  if (is({"dst", "client", "consumer", "user", "receiver", "leaf"}) ||
      (stem.ends_with("-c") && stem.size() < name.size()))
    return Role::client;
  return std::nullopt;
}

/// A pattern that matches no node is most likely mistyped.
void require_matches(std::span<const Topology::Node> nodes, const std::string& patterns, const std::string& place) {
  const auto matched = [&](const std::string& pattern) {
    return std::ranges::any_of(nodes, [&](const Topology::Node& node) { return text::fits(pattern, node.name); });
  };
  for (const std::string& group : text::split(patterns, ';')) {
    if (std::ranges::any_of(nodes, [&](const Topology::Node& node) { return text::fits(group, node.name); })) continue;
    for (const std::string& pattern : text::split(group, ',')) {
      if (pattern.empty() || matched(pattern)) continue;
      std::vector<std::string> names(nodes.size());
      std::ranges::transform(nodes, names.begin(), &Topology::Node::name);
      throw InputError(place + ": " + text::unknown("node", pattern, names));
    }
  }
}

class RoleAssigner {
 public:
  RoleAssigner(Topology& topology, const Settings& settings)
      : topology_(topology), settings_(settings), is_named_(topology.nodes.size()) {}

  void assign() {
    take_patterns(Role::source, "topology.sources");
    take_patterns(Role::client, "topology.clients");
    take_tables(Role::source, "content.{}.sources", settings_.contents);
    take_tables(Role::client, "demand.{}.clients", settings_.demands);
    if (!settings_.routers.value_or("").empty())
      require_matches(topology_.nodes, settings_.get("topology.routers"), settings_.place("topology.routers"));
    const bool guesses_both = !is_known_[index(Role::source)] && !is_known_[index(Role::client)];
    for (const Role role : {Role::source, Role::client})
      guess(role, [=](const std::string& name) { return role_by_name(name) == role; });
    if (guesses_both) warn_of_src_and_dst();
    guess_by_letter();
    for (Topology::Node& node : topology_.nodes) node.role = node.role.value_or(Role::router);
    if (has(Role::source) && has(Role::client)) return;
    for (const Role role : {Role::source, Role::client}) attach_where_the_file_says(role);
    if (!has(Role::source)) attach_source();
    if (!has(Role::client)) attach_clients();
    make_names_distinct(topology_.nodes);
  }

 private:
  [[nodiscard]] bool has(Role role) const {
    return !topology_.both_roles.empty() || std::ranges::count(topology_.nodes, role, &Topology::Node::role) > 0;
  }

  /// These replace what the file or the generator says.
  void take_patterns(Role role, const std::string& key) {
    if (settings_.get(key).empty()) return;
    for (Topology::Node& node : topology_.nodes) {
      if (node.role == role) node.role = Role::router;
    }
    give_role(role, key);
  }

  /// These add to it. A table without patterns means all nodes of the role, so those may have to be guessed.
  template <class Tables>
  void take_tables(Role role, fmt::format_string<const std::string&> form, const Tables& tables) {
    const bool had_some = has(role);
    bool all_have_patterns = !tables.empty();
    for (const auto& table : tables) {
      const std::string key = fmt::format(form, table.first);
      all_have_patterns = all_have_patterns && !settings_.get(key).empty();
      if (!settings_.get(key).empty()) give_role(role, key);
    }
    is_known_[index(role)] = had_some || all_have_patterns;
  }

  void give_role(Role role, const std::string& key) {
    const text::Globs globs(settings_.get(key));
    for (std::size_t i = 0; i < topology_.nodes.size(); ++i) {
      Topology::Node& node = topology_.nodes[i];
      if (!globs.match(node.name)) continue;
      const bool has_both = is_named_[i] && node.role != role;
      if (has_both) topology_.both_roles.push_back(id_at<NodeId>(i));
      node.role = has_both ? Role::client : role;
      is_named_[i] = true;
    }
    require_matches(topology_.nodes, settings_.get(key), settings_.place(key));
  }

  /// ndnSIM's examples have producers p1, p2, ... and consumers c1, c2, ... One letter alone could mean anything.
  void guess_by_letter() {
    const auto lettered = [](const char* letter) {
      return [=](const std::string& name) { return name.size() > 1 && stem_of(name) == letter; };
    };
    const auto any = [&](const char* letter) {
      return std::ranges::any_of(topology_.nodes, lettered(letter), &Topology::Node::name);
    };
    if (!any("p") || !any("c")) return;
    guess(Role::source, lettered("p"));
    guess(Role::client, lettered("c"));
  }

  void warn_of_src_and_dst() {
    const auto named = [&](const char* stem) {
      return std::ranges::find(topology_.nodes, stem, [](const Topology::Node& node) { return stem_of(node.name); });
    };
    if (named("src") == topology_.nodes.end() || named("dst") == topology_.nodes.end()) return;
    topology_.warnings.push_back(
        fmt::format("took {0}* for sources and {1}* for clients, but ndnSIM's own examples mean the reverse; --sources "
                    "'{1}*' --clients '{0}*' swaps them",
                    named("src")->name.substr(0, 3), named("dst")->name.substr(0, 3)));
  }

  void guess(Role role, const std::function<bool(const std::string&)>& is_named_so) {
    if (is_known_[index(role)]) return;
    std::vector<std::string> names;
    for (Topology::Node& node : topology_.nodes) {
      if (node.role || !is_named_so(node.name)) continue;
      node.role = role;
      names.push_back(node.name);
    }
    if (names.empty()) return;
    is_known_[index(role)] = true;
    const std::string examples = text::join(std::span(names).first(std::min<std::size_t>(3, names.size())), ", ") +
                                 (names.size() > 3 ? ", ..." : "");
    topology_.notes.push_back(fmt::format("guessed {} by name ({}); --{}s changes this",
                                          text::counted(names.size(), name_of(role)), examples, name_of(role)));
  }

  /// The routers that `wanted` accepts, from the fewest links to the most.
  template <class Wanted>
  std::vector<NodeId> routers_by_degree(Wanted wanted) const {
    std::vector<std::size_t> degrees(topology_.nodes.size());
    for (const Topology::Link& link : topology_.links) {
      ++degrees[index(link.a)];
      ++degrees[index(link.b)];
    }
    std::vector<NodeId> routers;
    for (std::size_t i = 0; i < degrees.size(); ++i) {
      if (topology_.nodes[i].role == Role::router && wanted(i)) routers.push_back(id_at<NodeId>(i));
    }
    std::ranges::stable_sort(routers, {}, [&](NodeId router) { return degrees[index(router)]; });
    return routers;
  }

  /// Clients forward nothing, so they join no parts.
  [[nodiscard]] DisjointSets parts() const {
    DisjointSets sets(topology_.nodes.size());
    for (const Topology::Link& link : topology_.links) {
      if (topology_.nodes[index(link.a)].role != Role::client && topology_.nodes[index(link.b)].role != Role::client)
        sets.join(index(link.a), index(link.b));
    }
    return sets;
  }

  void attach_where_the_file_says(Role role) {
    if (has(role) || (role == Role::client && settings_.attached_clients)) return;
    Random random(settings_.seed, Purpose::topology, 1);
    std::size_t count = 0;
    for (const auto& [router, hosted] : topology_.hosts) {
      if (hosted == role)
        attach({fmt::format("{}{}", name_of(role), ++count), role}, router,
               role == Role::source ? source_rate : draw_client_rate(settings_, random));
    }
    if (count > 0)
      topology_.notes.push_back(fmt::format("attached {} where the file says", text::counted(count, name_of(role))));
  }

  void attach_source() {
    DisjointSets sets = parts();
    std::vector<std::size_t> sizes(topology_.nodes.size());
    for (std::size_t i = 0; i < sizes.size(); ++i)
      sizes[sets.find(i)] += topology_.nodes[i].role == Role::router ? 1 : 0;
    const auto largest = static_cast<std::size_t>(std::ranges::max_element(sizes) - sizes.begin());
    const std::vector<NodeId> routers = routers_by_degree([&](std::size_t i) { return sets.find(i) == largest; });
    if (routers.empty())
      settings_.fail("topology.sources",
                     "the network has no source, and no router to attach one to; name one with --sources");
    attach({"source", Role::source}, routers.back(), source_rate);
    topology_.notes.push_back(
        fmt::format("attached a source to {}, the router with the most links; --sources names others",
                    text::quote(topology_.nodes[index(routers.back())].name)));
  }

  void attach_clients() {
    DisjointSets sets = parts();
    std::vector<bool> served(topology_.nodes.size());
    for (std::size_t i = 0; i < served.size(); ++i) {
      if (topology_.nodes[i].role == Role::source) served[sets.find(i)] = true;
    }
    const std::vector<NodeId> routers = routers_by_degree([&](std::size_t i) { return served[sets.find(i)]; });
    if (routers.empty())
      settings_.fail("topology.clients",
                     "the network has no client, and no router that reaches a source; name one with --clients");
    const std::size_t count = settings_.attached_clients.value_or(std::min<std::size_t>(routers.size(), 100));
    Random random(settings_.seed, Purpose::topology, 1);
    for (std::size_t i = 0; i < count; ++i)
      attach({fmt::format("client{}", i + 1), Role::client}, routers[i % routers.size()],
             draw_client_rate(settings_, random));
    topology_.notes.push_back(fmt::format(
        "attached {} to the routers with the fewest links; --clients or --set topology.attached_clients=N changes this",
        text::counted(count, "client")));
  }

  void attach(Topology::Node node, NodeId router, BitRate rate) {
    if (node.role == Role::client) topology_.has_drawn_rates = topology_.has_attached_clients = true;
    topology_.links.push_back({.a = topology_.add(std::move(node)),
                               .b = router,
                               .rate = rate,
                               .delay = settings_.link_delay ? std::nullopt : std::optional(default_delay),
                               .queue = settings_.link_queue ? std::nullopt : std::optional(default_queue)});
  }

  static constexpr BitRate source_rate{10'000'000'000};

  Topology& topology_;
  const Settings& settings_;
  std::vector<bool> is_named_;      ///< By node: a pattern gave it its role.
  std::array<bool, 3> is_known_{};  ///< By role: there is nothing to guess.
};

}  // namespace

void assign_roles(Topology& topology, const Settings& settings) { RoleAssigner(topology, settings).assign(); }

}  // namespace popnetcod::scenario
