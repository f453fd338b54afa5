#include "report/report.hpp"

#include "cli/sweep.hpp"
#include "experiment/folder_lock.hpp"

namespace popnetcod::cli {
namespace {

int make_report(const Invocation& invocation) {
  const experiment::FolderLock lock(invocation.text("DIR"));
  report_on(invocation.text("DIR"), invocation.console);
  return 0;
}

}  // namespace

void report_on(const std::filesystem::path& folder, Console& console) {
  report::write_report(folder, [&](const std::string& warning) { console.warn(warning); });
  console.print((folder / "report.html").string() + "\n");
}

Command report_command() {
  return {"report",
          "Make the figures and report.html of a results folder",
          "report results/sizes",
          {{"DIR", "DIR", "A folder left by run --out, sweep or reproduce", Option::Use::required}},
          make_report};
}

}  // namespace popnetcod::cli
