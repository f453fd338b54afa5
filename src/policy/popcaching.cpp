// Our reading of PopCaching (Li, Xu, van der Schaar, Li; INFOCOM 2016), run at each router alone. It learns how many
// requests follow one with a given history, and keeps the objects with the highest forecast. Our choices: windows that
// fade exponentially, counts scaled logarithmically, and times that suit runs of minutes.
#include <array>
#include <cmath>

#include "base/portable_math.hpp"
#include "base/ring.hpp"
#include "base/units.hpp"
#include "policy/object_policy.hpp"

namespace popnetcod::policy {
namespace {

/// In the proportions of the original's 5 hours, 30 hours, 5 days and 30 days.
constexpr std::array<double, 4> window_lengths{1, 6, 24, 144};

/// A point of the unit cube, in 256ths.
using Context = std::array<std::uint8_t, window_lengths.size()>;

/// The cube's cells. One that has had z1 · 2^(z2 · level) samples is halved along every axis.
class Forecaster {
 public:
  Forecaster(double z1, double z2) {
    for (std::size_t level = 0; level < levels; ++level)
      split_at_[level] = z1 * portable_pow(2, z2 * static_cast<double>(level));
  }

  double forecast(const Context& context) {
    const Cell& cell = cell_of(context);
    return share(cell.sum, cell.samples);
  }

  void learn(const Context& context, double requests) {
    Cell& cell = cell_of(context);
    ++cell.samples;
    cell.sum += requests;
    cell.is_split = cell.level < levels && cell.samples >= split_at_[cell.level];
  }

 private:
  static constexpr std::size_t levels = 8;

  struct Cell {
    double samples = 0;
    double sum = 0;
    std::size_t level = 0;
    bool is_split = false;
  };

  /// A child is made when it is first needed, and inherits its parent's samples.
  Cell& cell_of(const Context& context) {
    std::uint64_t path = 1;
    for (Cell* cell = &cells_[path];;) {
      if (!cell->is_split) return *cell;
      for (const std::uint8_t axis : context) path = 2 * path + (axis >> (levels - 1 - cell->level) & 1U);
      cell = &cells_.try_emplace(path, Cell{cell->samples, cell->sum, cell->level + 1}).first->second;
    }
  }

  std::array<double, levels> split_at_{};
  boost::unordered_flat_map<std::uint64_t, Cell> cells_;
};

class PopCaching final : public ObjectPolicy {
 public:
  PopCaching(RouterView& router, const PolicyParameters& values)
      : ObjectPolicy(router),
        theta_(from_seconds(values.at("popcaching.theta"))),
        window_(values.at("popcaching.window")),
        phi_(static_cast<std::size_t>(values.at("popcaching.phi"))),
        forecaster_(values.at("popcaching.z1"), values.at("popcaching.z2")) {}

  void on_interest(const InterestArrival& interest) override {
    if (!interest.is_new_request) return;
    for (; !samples_.empty() && samples_.front().due <= router_.now(); samples_.pop()) {
      const Sample& sample = samples_.front();
      forecaster_.learn(sample.context,
                        static_cast<double>(histories_[sample.object].requests.begun - sample.requests));
    }
    const ObjectId id = object_of(interest.name);
    History& history = histories_[id];
    if (!history.requests.add(router_, interest.name)) return;
    fade(history);
    for (double& count : history.counts) ++count;
    samples_.push({router_.now() + theta_, id, context_of(history), history.requests.begun});
    history.forecast = forecaster_.forecast(context_of(history));
    rescore(id);
    // At most one forecast a request, on average.
    if (++since_refresh_ >= std::max(phi_, stored_objects())) refresh();
  }

  bool should_store(const DataArrival& data) override { return deserves_room(data.name); }

 private:
  struct History {
    RequestCount requests;
    std::array<double, window_lengths.size()> counts{};
    Instant as_of{};
    double forecast = 0;
  };
  struct Sample {
    Instant due;
    ObjectId object;
    Context context;
    std::uint64_t requests;
  };

  double score(const ObjectId& id) override {
    History& history = histories_[id];
    if (!is_refreshing_) return history.forecast;
    fade(history);
    return history.forecast = forecaster_.forecast(context_of(history));
  }

  void refresh() {
    since_refresh_ = 0;
    is_refreshing_ = true;
    rescore_all();
    is_refreshing_ = false;
  }

  void fade(History& history) const {
    const double age = to_seconds(router_.now() - std::exchange(history.as_of, router_.now())) / window_;
    for (std::size_t i = 0; i < window_lengths.size(); ++i) history.counts[i] *= portable_exp(-age / window_lengths[i]);
  }

  static Context context_of(const History& history) {
    Context context{};
    for (std::size_t i = 0; i < context.size(); ++i)
      context[i] = static_cast<std::uint8_t>(std::min(255.0, 32 * portable_log(1 + std::round(history.counts[i]))));
    return context;
  }

  Duration theta_;
  double window_;
  std::size_t phi_;
  Forecaster forecaster_;
  ByObject<History> histories_;
  Ring<Sample> samples_;
  std::size_t since_refresh_ = 0;
  bool is_refreshing_ = false;
};

}  // namespace

PolicyInfo popcaching() {
  using Kind = PolicyParameter::Kind;
  return {.name = "popcaching",
          .summary = "learn to forecast each object's requests; keep those with the most",
          .make = make_part<PopCaching>,
          .parameters = {
              {"popcaching.theta", Kind::seconds, 5, 1e-3, 3e7, "How far ahead PopCaching forecasts."},
              {"popcaching.window", Kind::seconds, 2, 1e-3, 3e7,
               "Its shortest window of past requests. The others are 6, 24 and 144 times as long."},
              {"popcaching.phi", Kind::number, 10, 1, 1e9,
               "Requests between fresh forecasts of all stored objects; at least their number."},
              {"popcaching.z1", Kind::number, 2, 1, 1e9, "A cell is split after z1 · 2^(z2 · level) samples."},
              {"popcaching.z2", Kind::number, 0.5, 0, 16, "See z1."},
          }};
}

}  // namespace popnetcod::policy
