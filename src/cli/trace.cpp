#include "formats/trace/trace.hpp"

#include "cli/facts.hpp"
#include "cli/scenario_flags.hpp"

namespace popnetcod::cli {
namespace {

using formats::Trace;

void add_sizes(const Trace& trace, text::Json& facts) {
  std::uint64_t smallest = UINT64_MAX;
  std::uint64_t largest = 0;
  std::uint64_t total = 0;
  std::uint64_t sized = 0;
  for (const Trace::Object& object : trace.objects) {
    if (!object.is_sized) continue;
    smallest = std::min(smallest, object.bytes);
    largest = std::max(largest, object.bytes);
    total += object.bytes;
    ++sized;
  }
  const auto if_sized = [&](auto value) { return sized > 0 ? text::Json(value) : text::Json(); };
  facts.update({{"smallest_object_bytes", if_sized(smallest)},
                {"mean_object_bytes", if_sized(share(total, sized))},
                {"largest_object_bytes", if_sized(largest)},
                {"total_object_bytes", if_sized(total)}});
}

int show_trace(const Invocation& invocation) {
  scenario::Settings settings(invocation.parts);
  settings.set("trace.file", invocation.text("FILE"));
  apply_flags(invocation, settings);
  Trace trace = formats::read_trace(settings.input("trace.file"), settings, invocation.console.progress("reading"));
  const auto column = [](const std::string& place) { return place.empty() ? text::Json() : text::Json(place); };
  text::Json facts{{"format", trace.columns.format},
                   {"id_column", column(trace.columns.id)},
                   {"size_column", column(trace.columns.size)},
                   {"time_column", column(trace.columns.time)},
                   {"client_column", column(trace.columns.user)},
                   {"requests", trace.requests.size()},
                   {"objects", trace.objects.size()},
                   {"ids", trace.ids},
                   {"users", trace.users > 0 ? text::Json(trace.users) : text::Json()}};
  add_sizes(trace, facts);
  facts["time_span_seconds"] = trace.has_times ? text::Json(trace.span / std::chrono::seconds(1)) : text::Json();
  facts["seen_once_share"] = share(std::ranges::count(trace.repeats, false), trace.objects.size());
  for (const std::string& note : trace.notes) invocation.console.note(note);
  for (const std::string& warning : trace.warnings) invocation.console.warn(trace.notes.emplace_back(warning));
  facts["notes"] = trace.notes;
  print_facts(facts, invocation);
  return 0;
}

}  // namespace

Command trace_command() {
  std::vector<Option> options =
      with_scenario_flags({"FILE", "FILE", "A request trace, compressed or not", Option::Use::required},
                          {{"--json", "", "Print one JSON object"}, {"--quiet", "", "No progress and no notes"}});
  keep_only(options, {"FILE", "--set", "--json", "--quiet"});
  return {"trace", "Show what is read from a request trace", "trace access.log.gz", options, show_trace};
}

}  // namespace popnetcod::cli
