#include "report/report.hpp"

#include "cli/sweep.hpp"
#include "experiment/folder_lock.hpp"

namespace popnetcod::cli {
namespace {

int report_folder(const Invocation& invocation) {
  const experiment::FolderLock lock(invocation.text("DIR"));
  report_on(invocation.text("DIR"), invocation.console,
            {.x = invocation.text("--x"),
             .metrics = invocation.has("--metric") ? invocation.arguments.at("--metric") : std::vector<std::string>{},
             .log = invocation.has("--log"),
             .relative_to = invocation.text("--relative-to")});
  return 0;
}

}  // namespace

void report_on(const std::filesystem::path& folder, Console& console, const ReportOptions& options) {
  const auto warn = [&](const std::string& warning) { console.warn(warning); };
  console.print(report::write_report(folder, options, warn).string() + "\n");
}

Command report_command() {
  return {"report",
          "Make the figures and report.html of a results folder",
          "report results/sizes --metric goodput_mbps --relative-to lce-lru",
          {{"DIR", "DIR", "A folder left by run --out, sweep or reproduce", Option::Use::required},
           {"--x", "KEY", "The varied setting on the x axis (default: the one with most numbers)"},
           {"--metric", "KEY",
            "Draw this column of results.csv, or with download_time the distribution of download times; can be "
            "repeated (default: what the sweep moves)",
            Option::Use::repeated},
           {"--log", "", "Put the metrics on a logarithmic scale"},
           {"--relative-to", "VALUE", "Draw the change from this value of a varied setting; KEY=VALUE says of which"}},
          report_folder};
}

}  // namespace popnetcod::cli
