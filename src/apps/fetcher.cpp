#include "apps/fetcher.hpp"

#include "apps/client.hpp"

namespace popnetcod::apps {

Fetcher::Fetcher(Client& client, Job job) : client_(client), job_(std::move(job)) { schedule_next_request(); }

void Fetcher::add_to(ClientTotals& totals, Instant end) const {
  totals.wanted += std::max(job_.workload->wanted(), counted_);
  totals.is_busy = totals.is_busy || begun_ > ended_ || next_start_ != never;
  if (!job_.workload->plays()) return;
  ++totals.players;
  totals.playing += has_completed_ ? 1 : 0;
  if (begun_ > ended_ && completed_ > 0) totals.stall += job_.workload->open_stall(end);
}

void Fetcher::schedule_next_request() {
  next_start_ = job_.workload->next_start(client_.now()).value_or(never);
  client_.wake_by(next_start_);
}

void Fetcher::begin(Reception& reception) {
  next_start_ = never;
  reception.download = {
      .client = client_.id(), .demand = job_.demand, .request = job_.workload->request(client_.now())};
  reception.download.request.start = client_.now();
  reception.serial = ++begun_;
  reception.undecoded = reception.download.request.object.generations;
  if (reception.download.request.warm_up) return;
  ++counted_;
  ++client_.totals().started;
  ++client_.tally().by_demand[job_.demand].started;
}

ndn::Packet Fetcher::interest_for(const Reception& reception, ndn::NameId name, std::size_t generation_size,
                                  bool is_retry) const {
  return {.request = id_at<ndn::RequestId>(kernels::random_word(index(client_.id()) << 32U | index(name),
                                                                std::uint64_t{job_.demand} << 48U | reception.serial)),
          .name = name,
          .generation_size = static_cast<std::uint16_t>(generation_size),
          .is_retry = is_retry,
          .warm_up = reception.download.request.warm_up};
}

void Fetcher::note_answer(Reception& reception, const ndn::Packet& data, const Attempts& attempts) {
  if (reception.download.request.warm_up) return;
  const Answer answer{
      client_.now(), attempts.first, attempts.last,  client_.id(),
      job_.demand,   data.name,      attempts.count, static_cast<std::uint16_t>(data.trail.routers + 1)};
  if (client_.tally().keep_answers) client_.tally().answers.push_back(answer);
  if (job_.retransmits || reception.undecoded == 0) return count_answer(answer);
  reception.answers.push_back(answer);
}

void Fetcher::count_answer(const Answer& answer) {
  Tally& tally = client_.tally();
  const Duration delay = answer.time - answer.first_asked;
  tally.delay.add(static_cast<std::uint64_t>(delay.count()));
  tally.hops.add(answer.hops);
  tally.by_demand[job_.demand].delay.add(static_cast<std::uint64_t>(delay.count()));
  ++tally.by_demand[job_.demand].answers;
  client_.totals().delay_seconds += 1e-9 * static_cast<double>(delay.count());
  ++client_.totals().answers;
}

void Fetcher::note_innovative(Reception& reception, const ndn::Packet& data) const {
  Download& download = reception.download;
  download.wire_bytes += client_.protocol().data_size(data.generation_size);
  // Without a retransmission of its own, a refetched packet is a leftover of the request before.
  download.is_hit = download.is_hit && (download.has_retried ? data.is_hit : data.served_by_store);
}

void Fetcher::decode(coding::Generation& generation, ndn::NameId name) {
  client_.coder().decode(generation, id_at<coding::ContentId>(index(name)));
  client_.coder().clear(generation);
}

void Fetcher::complete(Reception& reception) {
  Download& download = reception.download;
  const Request& request = download.request;
  ClientTotals& totals = client_.totals();
  Tally& tally = client_.tally();
  download.end = std::max(client_.now(), request.start + Duration(1));  // It can join one that is just being answered.
  download.number = completed_;
  download.is_first = !std::exchange(has_completed_, true);
  job_.workload->on_complete(download);
  ++ended_;
  ++tally.ended;
  totals.overruns += download.end > request.due ? 1 : 0;
  if (download.is_first) totals.startup_delay += download.stall;
  if (request.warm_up) return;

  for (const Answer& answer : reception.answers) count_answer(answer);
  reception.answers.clear();
  if (!download.is_first) totals.stall += download.stall;
  totals.hits += download.is_hit ? 1 : 0;
  totals.goodput_sum += download.goodput(client_.protocol().packet_size);
  totals.download_time += download.duration();
  totals.wire_bytes += download.wire_bytes;
  totals.switches += completed_++ > 0 && request.representation != last_representation_ ? 1 : 0;
  last_representation_ = request.representation;
  ++totals.completed;
  ++tally.by_demand[job_.demand].completed;
  if (request.is_video) ++tally.by_representation.at(request.representation);
  if (tally.keep_downloads) tally.downloads.push_back(download);
}

void Fetcher::fail(Reception& reception) {
  reception.undecoded = 0;
  reception.answers.clear();
  ++ended_;
  ++client_.tally().ended;
  client_.totals().failed += reception.download.request.warm_up ? 0 : 1;
}

}  // namespace popnetcod::apps
