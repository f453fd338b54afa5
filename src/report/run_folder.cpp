#include "report/run_folder.hpp"

#include "experiment/download_times.hpp"
#include "report/outcome_tables.hpp"

namespace popnetcod::report {

RunFolder::RunFolder(const std::filesystem::path& path, const plan::Plan& plan, bool with_tracers)
    : plan_(plan),
      folder_(path, experiment::make_experiment("run", plan.settings), plan.settings),
      series_file_(file_of(TimeSeries::name)),
      series_(plan, csv_sink(series_file_)),
      queues_file_(file_of(QueueSeries::name)),
      queues_(plan, csv_sink(queues_file_)) {
  if (with_tracers) tracers_.emplace(folder_.path(), plan);
}

void RunFolder::add(const measure::Snapshot& now) {
  series_.add(before_, now);
  queues_.add(before_, now);
  if (tracers_) tracers_->add(before_, now);
  before_ = now;
}

void RunFolder::finish(const measure::Record& record, const Results& results) {
  series_file_.commit();
  queues_file_.commit();
  if (tracers_) tracers_->commit(record.tally.downloads);
  for (const FinalTable& table : final_tables())
    write_csv(file_of(table.name), [&](const RowSink& sink) { table.list(plan_, record, sink); });
  folder_.save(0, experiment::with_download_times(results, record));
  write_tables(folder_.path(), folder_.outcome());
}

std::filesystem::path RunFolder::file_of(std::string_view table) const {
  return folder_.path() / (std::string(table) + ".csv");
}

}  // namespace popnetcod::report
