#include <fmt/format.h>

#include <array>
#include <map>

#include "report/csv_columns.hpp"
#include "report/run_figures.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

class NetworkMap {
 public:
  explicit NetworkMap(const std::filesystem::path& folder) {
    read_columns(folder / "nodes.csv", {"name", "role", "level", "x", "y", "hit_rate"}, [&](const Row& cells) {
      const auto x = number_if_any(cells[3]);
      const auto y = number_if_any(cells[4]);
      nodes_.push_back({cells[0], cells[1], text::parse_number(cells[2]), x.value_or(0), y.value_or(0), x && y,
                        number_if_any(cells[5])});
    });
    read_columns(
        folder / "links.csv", {"from_id", "to_id", "forward_load", "backward_load"},
        [&](const Row& cells) {
          if (nodes_.empty()) throw InputError("there are links, but no nodes");
          const std::size_t a = text::parse_count(cells[0], 0, nodes_.size() - 1);
          const std::size_t b = text::parse_count(cells[1], 0, nodes_.size() - 1);
          nodes_[a].neighbours.push_back(b);
          nodes_[b].neighbours.push_back(a);
          links_.push_back({a, b, std::max(number_if_any(cells[2]), number_if_any(cells[3]))});
        },
        2);
    if (!place_by_coordinates()) place_in_layers();
    for (Node& node : nodes_) {
      if (!node.is_hidden()) continue;
      node.x = nodes_[node.neighbours[0]].x + (node.role == "source" ? -0.028 : 0.025);
      node.y = nodes_[node.neighbours[0]].y;
    }
  }

  [[nodiscard]] Figure draw() const {
    Figure figure{.name = "topology",
                  .caption = "The network, with each router coloured by its hit rate.",
                  .data = {{{"node", "role", "x", "y", "Hit rate (%)"}}},
                  .width = 900,
                  .height = 520};
    const std::size_t stride = divide_up(nodes_.size(), 5000);
    if (stride > 1) figure.caption += fmt::format(" One node in {} is drawn.", stride);
    std::map<std::string, std::string> blocks;
    for (std::size_t i = 0; i < nodes_.size(); i += stride) {
      const Node& node = nodes_[i];
      figure.data.rows.push_back(
          {node.name, node.role, exact(node.x), exact(node.y), node.hit_rate ? exact(100 * *node.hit_rate) : ""});
      blocks[node.role == "router" && !node.hit_rate ? "idle" : node.role] +=
          fmt::format("{} {} {}\n", node.x, node.y, 100 * node.hit_rate.value_or(0));
      if (nodes_.size() <= 24 && !node.is_hidden())
        figure.commands += fmt::format("set label {} at {},{} center offset 0,1 font ',11' front\n",
                                       gnuplot_text(node.name), node.x, node.y);
    }
    const double size = nodes_.size() > 400 ? 0.6 : 1.5;
    std::vector<std::string> plots = draw_links(figure);
    for (const auto& [block, style] : std::initializer_list<std::pair<std::string, std::string>>{
             {"source", "using 1:2 with points pt 5 ps 1.3 lc rgb 'black' title 'source'"},
             {"router", fmt::format("using 1:2:3 with points pt 7 ps {0} lc palette notitle, $router using 1:2 with "
                                    "points pt 6 ps {0} lc rgb 'black' title 'router'",
                                    size)},
             {"idle", "using 1:2 with points pt 2 ps 0.8 lc rgb '#606060' title 'router without Interests'"},
             {"client", "using 1:2 with points pt 9 ps 0.6 lc rgb '#606060' title 'client'"}}) {
      if (!blocks.contains(block)) continue;
      figure.commands += fmt::format("${} << END\n{}END\n", block, blocks[block]);
      plots.push_back(fmt::format("${} {}", block, style));
    }
    figure.commands +=
        "unset border\nunset xtics\nunset ytics\nset xrange [-0.05:1.05]\nset yrange [-0.06:1.08]\n"
        "set key below vertical maxrows 3 width -4 Left reverse samplen 1\n"
        "set cbrange [0:100]\nset cblabel 'Hit rate (%)'\n"
        "set palette defined (0 '#fff7bc', 1 '#fe9929', 2 '#993404', 3 '#331001')\nplot " +
        (plots.empty() ? "NaN notitle" : text::join(plots, ", \\\n     ")) + "\n";
    return figure;
  }

 private:
  struct Node {
    std::string name;
    std::string role;
    double level;
    double x;
    double y;
    bool placed;
    std::optional<double> hit_rate;
    std::vector<std::size_t> neighbours{};

    /// A role of a router's own node. It is drawn against the router.
    [[nodiscard]] bool is_hidden() const { return neighbours.size() == 1 && name.ends_with(":" + role); }
  };

  struct Link {
    std::size_t a;
    std::size_t b;
    std::optional<double> load;  ///< Of its busier direction.
  };

  /// Adds the links' data to the figure, and returns what to plot. The busiest are drawn last.
  std::vector<std::string> draw_links(Figure& figure) const {
    if (nodes_.size() > 2000 || links_.empty()) return {};
    constexpr std::array colours{"#cccccc", "#9ecae1", "#4292c6", "#08306b"};
    std::array<std::string, colours.size()> by_quarter;
    // The scale ends just above the busiest link, at a figure with whole quarters.
    const double highest = std::clamp(100 * std::ranges::max(links_, {}, &Link::load).load.value_or(0), 1.0, 100.0);
    const double quarter = highest > 20 ? 5 * std::ceil(highest / 20) : std::ceil(highest / 4);
    for (const auto& [a, b, load] : links_)
      by_quarter[static_cast<std::size_t>(std::clamp(100 * load.value_or(0) / quarter, 0.0, 3.0))] +=
          fmt::format("{} {} {} {}\n", nodes_[a].x, nodes_[a].y, nodes_[b].x - nodes_[a].x, nodes_[b].y - nodes_[a].y);
    const bool has_loads = links_[0].load.has_value();
    if (has_loads)
      figure.caption += " A link's load is the share of the run in which its busier direction was sending.";
    std::vector<std::string> plots;
    for (std::size_t i = 0; i < colours.size(); ++i) {
      if (by_quarter[i].empty()) continue;
      const auto step = static_cast<double>(i);
      figure.commands += fmt::format("$links{} << END\n{}END\n", i, by_quarter[i]);
      plots.push_back(fmt::format(
          "$links{} using 1:2:3:4 with vectors nohead lc rgb '{}' lw {:.1f} {}", i, colours[i], 0.7 + 0.6 * step,
          has_loads ? fmt::format("title 'load {} to {} %'", quarter * step, quarter * (step + 1)) : "notitle"));
    }
    return plots;
  }

  /// If most routers have coordinates of their own, the other nodes go beside their neighbours.
  bool place_by_coordinates() {
    std::map<std::pair<double, double>, int> spots;
    for (const Node& node : nodes_) {
      if (node.placed) ++spots[{node.x, node.y}];
    }
    if (spots.size() < 2 ||
        2 * spots.size() < static_cast<std::size_t>(std::ranges::count(nodes_, "router", &Node::role)))
      return false;
    fit(&Node::x);
    fit(&Node::y);
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      if (nodes_[i].placed) order.push_back(i);
    }
    for (std::size_t done = 0; done < order.size(); ++done) {
      const Node& anchor = nodes_[order[done]];
      for (const std::size_t other : anchor.neighbours) {
        if (std::exchange(nodes_[other].placed, true)) continue;
        const double angle = 2.4 * static_cast<double>(order.emplace_back(other));
        nodes_[other].x = anchor.x + 0.022 * std::cos(angle);
        nodes_[other].y = anchor.y + 0.036 * std::sin(angle);
      }
    }
    return true;
  }

  /// Scales the placed nodes to the range from 0 to 1.
  void fit(double Node::* coordinate) {
    double least = HUGE_VAL;
    double most = -HUGE_VAL;
    for (const Node& node : nodes_) {
      if (!node.placed) continue;
      least = std::min(least, node.*coordinate);
      most = std::max(most, node.*coordinate);
    }
    for (Node& node : nodes_)
      node.*coordinate = node.placed && most > least ? (node.*coordinate - least) / (most - least) : 0.5;
  }

  /// Sources on top and clients at the bottom; within a layer, each node lies near those above it.
  void place_in_layers() {
    std::map<double, std::vector<Node*>> layers;
    for (Node& node : nodes_) {
      node.placed = false;
      if (!node.is_hidden()) layers[node.role == "client" ? HUGE_VAL : node.level].push_back(&node);
    }
    for (std::size_t depth = 0; auto& [level, layer] : layers) {
      for (Node* node : layer) {
        double sum = 0;
        std::size_t count = 0;
        for (const std::size_t other : node->neighbours) {
          sum += nodes_[other].placed ? nodes_[other].x : 0;
          count += nodes_[other].placed ? 1 : 0;
        }
        node->x = share(sum, count);
      }
      std::ranges::stable_sort(layer, {}, &Node::x);
      for (std::size_t i = 0; i < layer.size(); ++i) {
        layer[i]->x = share(2 * i + 1, 2 * layer.size());
        layer[i]->y = 1 - share(depth, layers.size() - 1);
        layer[i]->placed = true;
      }
      ++depth;
    }
  }

  std::vector<Node> nodes_;
  std::vector<Link> links_;
};

}  // namespace

Figure network_figure(const std::filesystem::path& folder) { return NetworkMap(folder).draw(); }

}  // namespace popnetcod::report
