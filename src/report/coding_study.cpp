// Every finding here is worked out from the runs, so it follows the user's own network.
#include "report/coding_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "report/contest.hpp"
#include "report/presentation.hpp"
#include "text/json.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

namespace fs = std::filesystem;
using Entrant = Contest::Entrant;
using Settings = std::vector<Contest::Setting>;

constexpr const char* goodput_key = "goodput_mbps";
constexpr const char* relief_key = "source_load_reduction";

double number_in(const std::string& text) { return text::as_number(text).value_or(0); }

std::string with_interval(std::span<const double> samples, int decimals) {
  const experiment::Estimate mean = experiment::estimate(samples);
  return fmt::format("{:.{}f}", mean.mean, decimals) +
         (mean.half_width ? fmt::format(" ± {:.{}f}", *mean.half_width, decimals) : "");
}

std::string videos_of(const Contest& contest) {
  const auto& scenario = contest.coded().experiment.scenario;
  return fmt::format("On {}, each client watches {} segments of one of {} videos.",
                     scenario.at("topology.file").empty() ? "the paper's network" : "your network",
                     scenario.at("video.segments"), scenario.at("video.count"));
}

Answer near_max_flow(const Contest& contest, const std::vector<double>& max_flows) {
  const auto& scenario = contest.coded().experiment.scenario;
  const double packets = number_in(scenario.at("object_packets"));
  Answer answer{"How near to max-flow does each protocol get, and at what load on the source?",
                fmt::format("All clients fetch one object of {} packets at once. Goodput is payload alone, so headers "
                            "keep every protocol "
                            "below max-flow. The load is the packets that sources send for each of the object's.",
                            packets)};
  Table table{{{"Network", "Protocol", "Goodput (% of max-flow)", "Load on the sources"}}, 2};
  Settings networks;
  for (const std::string& generator : contest.values("topology.generator")) {
    const Contest::Setting& network = networks.emplace_back(Contest::Setting{
        scenario.at("topology.file").empty() ? generator : "your network", {{"topology.generator", generator}}});
    const std::vector<Entrant> entrants = contest.at(network.keys);
    for (const Entrant& entrant : entrants) {
      std::vector<double> shares = entrant.samples(goodput_key);
      std::vector<double> loads = entrant.samples("source_data_packets");
      for (std::size_t seed = 0; seed < shares.size(); ++seed) {
        shares[seed] *= 100 / max_flows.at(entrants[1].cell + seed);
        loads[seed] /= packets;
      }
      const bool is_plain = &entrant == entrants.data();
      table.rows.push_back({is_plain ? network.label : "",
                            entrant.name + (is_plain ? ", " + entrant.value_of("forwarding.strategy") : ""),
                            with_interval(shares, 1), with_interval(loads, 2)});
    }
  }
  answer.tables = {table};
  answer.findings = contest.verdicts(networks);
  return answer;
}

Answer by_core_rate(const Contest& contest) {
  Settings rates;
  for (const std::string& rate : contest.values("link.core_rate")) {
    const double megabits = static_cast<double>(text::parse_rate(rate).bits_per_second) / 1e6;
    rates.push_back({fmt::format("{} Mbit/s", megabits), {{"link.core_rate", rate}}, megabits});
  }
  const std::string x_label = "Rate of the core's links (Mbit/s)";
  return {"How does each protocol fare from a slow core to a fast one?",
          videos_of(contest) + " The bitrate is fixed, and the policy is lce-lru.",
          {contest.table("Core", rates)},
          contest.verdicts(rates),
          {draw(contest.chart(x_label, rates), "core_goodput", "Goodput, from a slow core to a fast one."),
           draw(contest.chart(x_label, rates, relief_key), "core_load_reduction",
                "The share of Data that no source had to send.")}};
}

Answer by_loss(const Contest& contest) {
  Answer answer{"How does each protocol fare under loss, single and in bursts?",
                "The same videos, with this loss on every link and in both directions. A burst ends only as packets "
                "are sent, so it can outlast many of repair's probes."};
  Settings all;
  for (const std::string& burst : contest.values("link.loss_burst")) {
    const bool is_single = burst == "independent";
    Settings losses;
    for (const std::string& loss : contest.values("links.all.loss")) {
      const double percent = 100 * number_in(loss);
      losses.push_back({fmt::format("{:g} %{}", percent, is_single ? "" : " in bursts of " + burst),
                        {{"links.all.loss", loss}, {"link.loss_burst", burst}},
                        percent});
      if (is_single || percent > 0) all.push_back(losses.back());
    }
    answer.figures.push_back(draw(contest.chart("Loss (%)", losses), is_single ? "loss_single" : "loss_bursts",
                                  is_single ? "Goodput under independent losses."
                                            : "Goodput under losses in bursts of " + burst + " on average."));
  }
  answer.tables = {contest.table("Loss", all)};
  answer.findings = contest.verdicts(all);
  return answer;
}

Answer by_code(const Contest& contest, const text::Json& bounds) {
  Answer answer{
      "Which field and generation size give most goodput, and what does decoding cost?",
      "The same videos, with no loss added. Headers are paid for on the wire. Decoding is timed on this machine, "
      "on one core with "
      "the back end " +
          bounds.at("backend").get<std::string>() + "; every field uses the same kernels."};
  const std::vector<std::string>& sizes = contest.values("protocol.generation_size");
  const auto decoding = [&](const std::string& size) { return bounds.at("decoding_mbps").at(size).get<double>(); };
  Table table{{{"Goodput (Mbit/s) under", "Field"}}, 2};
  for (const std::string& size : sizes) table.rows[0].push_back("k = " + size);
  const std::vector<Entrant> protocols = contest.at({});
  const double plain = protocols[0].mean(goodput_key).mean;
  for (std::size_t protocol = 1; protocol < protocols.size(); ++protocol) {
    Chart chart{.x_label = "Generation size (packets)", .y_label = Presentation(goodput_key).label_with_unit()};
    std::vector<Entrant> codes;
    for (const std::string& field : contest.values("code.field")) {
      auto& row = table.rows.emplace_back(std::vector{codes.empty() ? protocols[protocol].name : "", field});
      chart.series.push_back({"GF(" + field + ")", {chart.series.size(), chart.series.size()}});
      for (const std::string& size : sizes) {
        const experiment::Estimate mean =
            codes.emplace_back(contest.at({{"code.field", field}, {"protocol.generation_size", size}})[protocol])
                .mean(goodput_key);
        row.push_back(Presentation(goodput_key).format(mean));
        chart.series.back().values.push_back({number_in(size), mean.mean, mean.half_width});
      }
    }
    const Entrant best = std::ranges::max(codes, {}, [](const Entrant& code) { return code.mean(goodput_key).mean; });
    const auto as_good =
        std::ranges::count_if(codes, [&](const Entrant& code) { return best.minus(code, goodput_key).low() <= 0; }) - 1;
    const double most = best.mean(goodput_key).mean;
    const std::string& size = best.value_of("protocol.generation_size");
    answer.findings.push_back(
        fmt::format("The protocol {} gets most with GF({}) and k = {}: {:.2f} Mbit/s, against plain NDN's {:.2f}. Of "
                    "the other {} codes, {} cannot be told "
                    "from that one. Decoding at that rate takes {:.2g} % of a core.",
                    best.name, best.value_of("code.field"), size, most, plain, codes.size() - 1, as_good,
                    100 * most / decoding(size)));
    answer.figures.push_back(
        draw(chart, fmt::format("codes_{}", protocol), "Goodput of each code under " + best.name + "."));
  }
  auto& row = table.rows.emplace_back(std::vector<std::string>{"decoding, on one core", "any"});
  for (const std::string& size : sizes) row.push_back(fmt::format("{:.0f}", decoding(size)));
  answer.tables = {table};
  return answer;
}

Answer by_policy(const Contest& contest) {
  Answer answer{"Does the order of the cache policies change with the protocol? Does PopNetCod's place?",
                videos_of(contest) + fmt::format(" The bitrate adapts, and each store holds {} packets.",
                                                 contest.values("cache_size")[0])};
  Settings policies;
  for (const std::string& policy : contest.values("policy"))
    policies.push_back({policy, {{"policy", policy}}, static_cast<double>(policies.size())});
  answer.tables = {contest.table("Policy", policies)};
  for (const auto& [key, measure] : {std::pair{goodput_key, "goodput"}, {relief_key, "source load reduction"}}) {
    Table table{{{"Protocol", fmt::format("Order by {}", measure), "popnetcod's place",
                  fmt::format("popnetcod less lce-lru ({})", Presentation(key).unit())}},
                2};
    std::set<std::vector<std::string>> orders;
    std::set<std::ptrdiff_t> places;
    for (std::size_t protocol = 0; protocol < contest.at({}).size(); ++protocol) {
      const auto under = [&](const std::string& policy) { return contest.at({{"policy", policy}})[protocol]; };
      std::vector<std::string> order = contest.values("policy");
      std::ranges::stable_sort(order, std::greater<>(),
                               [&, own = key](const std::string& policy) { return under(policy).mean(own).mean; });
      std::string text = order[0];
      for (std::size_t i = 1; i < order.size(); ++i) {
        const experiment::Estimate gap = under(order[i - 1]).minus(under(order[i]), key);
        text += (gap.half_width && gap.low() > 0 ? " > " : " ≈ ") + order[i];
      }
      const auto beats_it = [&, own = key](const std::string& policy) {
        const experiment::Estimate lead = under(policy).minus(under("popnetcod"), own);
        return lead.half_width && lead.low() > 0;
      };
      const std::ptrdiff_t place = 1 + std::ranges::count_if(order, beats_it);
      table.rows.push_back({under(order[0]).name, text, std::to_string(place),
                            Presentation(key).format(under("popnetcod").minus(under("lce-lru"), key), true)});
      orders.insert(order);
      places.insert(place);
    }
    answer.tables.push_back(table);
    answer.findings.push_back(fmt::format(
        "By mean {}, {}, and popnetcod {}.", measure,
        orders.size() == 1 ? "the order is the same under every protocol"
                           : fmt::format("the four protocols give {} different orders", orders.size()),
        places.size() == 1 ? fmt::format("always has place {}", *places.begin())
                           : fmt::format("moves between places {} and {}", *places.begin(), *places.rbegin())));
  }
  answer.findings.emplace_back(
      "Two policies joined by ≈ cannot be told apart, so their order may be chance. Only a policy that is shown to be "
      "better lowers popnetcod's place.");
  return answer;
}

}  // namespace

std::string Answer::to_text() const {
  std::string text = question + "\n\n";
  for (const Table& table : tables) text += table.to_text() + "\n";
  return text + text::join(findings, "\n") + "\n\n";
}

std::vector<Answer> coding_answers(const fs::path& folder) {
  const std::string place = text::printable((folder / bounds_file).string());
  std::ifstream file(folder / bounds_file);
  if (!file)
    throw InputError(place + " is missing, so the study has not finished; give the same command again to resume");
  try {
    const text::Json bounds = text::Json::parse(file);
    std::vector<Answer> answers;
    const auto add = [&](const std::string& name, auto answer, const auto&... more) {
      const Contest contest(folder, name);
      answers.push_back(answer(contest, more...));
      answers.back().warnings = contest.warnings();
    };
    add("max-flow", near_max_flow, bounds.at("max_flow_mbps").get<std::vector<double>>());
    add("core", by_core_rate);
    add("loss", by_loss);
    add("codes", by_code, bounds);
    add("policies", by_policy);
    return answers;
  } catch (const text::Json::exception&) {
    throw InputError(place + " is damaged; give the same command again to write it anew");
  }
}

}  // namespace popnetcod::report
