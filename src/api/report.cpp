#include "report/report.hpp"

#include "experiment/folder_lock.hpp"
#include "popnetcod/experiments.hpp"

namespace popnetcod {

std::filesystem::path make_report(const std::filesystem::path& folder, const ReportOptions& options,
                                  const std::function<void(const std::string&)>& on_warning) {
  const experiment::FolderLock lock(folder);
  return report::write_report(folder, options, [&](const std::string& warning) {
    if (on_warning) on_warning(warning);
  });
}

}  // namespace popnetcod
