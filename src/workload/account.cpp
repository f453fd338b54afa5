#include "workload/account.hpp"

namespace popnetcod::workload {

Account::Account(Job job, Books& books, Turns::Call on_turn)
    : job_(std::move(job)), books_(books), on_turn_([this, tell = std::move(on_turn)](Instant start) {
        next_start_ = start;
        tell(start);
      }) {
  plan_next({});
}

void Account::plan_next(Instant now) {
  const std::optional<Instant> start = job_.workload->next_start(job_.turns == nullptr ? now : Instant{});
  has_more_ = start.has_value();
  next_start_ = start && job_.turns != nullptr ? job_.turns->ask(*start, on_turn_) : start.value_or(never);
}

void Account::postpone(Duration by, Instant now) {
  if (!has_more_) return;
  job_.workload->postpone(by);
  plan_next(now);
}

Download Account::begin(Instant now) {
  next_start_ = never;
  has_more_ = false;
  Download download{
      .client = books_.client, .demand = job_.demand, .serial = ++begun_, .request = job_.workload->request(now)};
  download.request.start = now;
  download.ceiling = books_.ceiling;
  if (download.request.warm_up) return download;
  ++counted_;
  ++books_.totals.started;
  ++books_.tally.by_demand[job_.demand].started;
  meter_.open(now);
  books_.meter.open(now);
  return download;
}

void Account::count_answer(const Answer& answer) {
  Tally& tally = books_.tally;
  const auto delay = static_cast<std::uint64_t>((answer.time - answer.first_asked).count());
  tally.delay.add(delay);
  tally.hops.add(answer.hops);
  tally.by_demand[job_.demand].delay.add(delay);
  ++tally.by_demand[job_.demand].answers;
  books_.totals.delay_seconds += 1e-9 * static_cast<double>(delay);
  books_.totals.timed_out += answer.attempts > 1 ? answer.last_asked - answer.first_asked : Duration::zero();
  ++books_.totals.answers;
}

void Account::complete(Download& download, Instant now) {
  const Request& request = download.request;
  ClientTotals& totals = books_.totals;
  Tally& tally = books_.tally;
  download.end = now;
  download.number = completed_;
  download.is_first = !std::exchange(has_completed_, true);
  job_.workload->on_complete(download);
  end(download, now);
  if (download.is_first) totals.startup_delay += download.stall;
  if (request.warm_up) return;

  if (!download.is_first) totals.stall += download.stall;
  const auto bytes =
      static_cast<double>(request.bytes > 0 ? request.bytes : request.object.packets * books_.packet_size);
  totals.hits += download.receipt.missed == 0 ? 1 : 0;
  totals.bytes += bytes;
  totals.hit_bytes += bytes * (1 - share(download.receipt.missed, request.object.packets));
  if (download.receipt.has_crossed_link) {
    totals.goodput_sum += download.goodput(books_.packet_size);
    ++totals.goodputs;
  }
  totals.download_time += download.transfer_time();
  tally.download_time.add(static_cast<std::uint64_t>((now - request.start).count()));
  totals.wire_bytes += download.receipt.wire_bytes;
  totals.switches += completed_++ > 0 && request.representation != last_representation_ ? 1 : 0;
  last_representation_ = request.representation;
  ++totals.completed;
  ++tally.by_demand[job_.demand].completed;
  if (request.is_video) ++tally.by_representation.at(request.representation);
  if (tally.keep_downloads) tally.downloads.push_back(download);
}

void Account::fail(const Download& download, Instant now) {
  books_.totals.failed += download.request.warm_up ? 0 : 1;
  end(download, now);
}

void Account::abandon(const Download& download, Instant now) {
  books_.totals.abandoned += download.request.warm_up || is_cut_short_ ? 0 : 1;
  end(download, now);
}

void Account::end(const Download& download, Instant now) {
  ++ended_;
  ++books_.tally.ended;
  if (job_.turns != nullptr) job_.turns->end(download.request.due, now);
  if (download.request.warm_up) return;
  meter_.close(now);
  books_.meter.close(now);
}

void Account::stop(Instant now) {
  is_cut_short_ = is_cut_short_ || (is_busy() && job_.time_limit < job_.abandon_at);
  books_.totals.stall += open_stall(now);
  next_start_ = never;
  has_more_ = false;
}

Duration Account::open_stall(Instant now) const {
  return open_requests() > 0 && completed_ > 0 ? job_.workload->open_stall(now) : Duration::zero();
}

void Account::add_to(ClientTotals& totals, Instant now) const {
  totals.wanted += std::max(job_.workload->wanted(), counted_);
  if (is_busy() || is_cut_short_) totals.busy_until = std::max(totals.busy_until, job_.time_limit);
  if (!job_.workload->plays()) return;
  ++totals.players;
  totals.playing += has_completed_ ? 1 : 0;
  totals.stall += open_stall(now);
}

void Account::add_to(Tally& tally, Instant now) const {
  const std::optional<double> rate = meter_.bits_per_second(now);
  if (!rate) return;
  Tally::Demand& own = tally.by_demand[job_.demand];
  own.throughput.add(static_cast<std::uint64_t>(std::llround(*rate * Tally::Demand::parts_of_a_bit)));
  ++own.clients;
}

}  // namespace popnetcod::workload
