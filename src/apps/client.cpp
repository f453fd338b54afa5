#include "apps/client.hpp"

namespace popnetcod::apps {

using ndn::FaceId;

Client::Client(ndn::NodeSetup setup, std::vector<Job> jobs, const WindowSettings& window, Tally& tally)
    : Node(std::move(setup)), tally_(tally) {
  for (Job& job : jobs)
    fetchers_.push_back(job.most_open == 0 ? make_closed_fetcher(*this, std::move(job), window)
                                           : make_open_fetcher(*this, std::move(job)));
}

Client::Next Client::receive(FaceId face, const ndn::Packet& packet) {
  count_arrival(face, packet);
  taker_ = &taker_of(face, packet.name);
  if (packet.is_nack) {
    ++counters_.nacks;
    fib_.on_nack(face, packet.name);
    for (const auto& fetcher : fetchers_) {
      if (fetcher.get() == taker_ || protocol_.has_nfd_pit()) fetcher->on_nack(face, packet.name);
    }
    return Next::go_on;
  }
  fib_.on_data(face, packet.name, now());
  if (coding::Generation* const wanted = packet.generation_size > 1 ? taker_->wanted(packet.name) : nullptr) {
    ticket_ = coder_.absorb(*wanted, packet.coded(), delivery_salt(packet));
    taker_->prefetch(face, packet.name, engine::Stage::third);
    return Next::wait_for_batch;
  }
  coder_.inspect(packet.coded(), packet.generation_size, delivery_salt(packet));
  if (packet.generation_size == 1) {
    on_plain_data(face, packet);
  } else {
    count_data(packet, false, taker_->on_data(face, packet, false));
  }
  return Next::go_on;
}

void Client::resume(FaceId face, const ndn::Packet& data) {
  const bool innovative = coder_.innovative(ticket_);
  if (innovative) coder_.count_absorbed(*taker_->wanted(data.name), data.coded());
  count_data(data, innovative, taker_->on_data(face, data, innovative));
}

void Client::prefetch(FaceId face, const ndn::Packet& packet, engine::Stage stage) const {
  if (taker_ == nullptr) return;
  if (stage != engine::Stage::first) return taker_->prefetch(face, packet.name, stage);
  prefetch_bytes(fetchers_.data());
  prefetch_bytes(taker_, 6 * cache_line);
  prefetch_route(face);
}

void Client::wake() {
  for (const auto& fetcher : fetchers_) fetcher->wake();
}

std::size_t Client::open_interests() const {
  std::size_t total = 0;
  for (const auto& fetcher : fetchers_) total += fetcher->open_interests();
  return total;
}

ClientTotals Client::totals_at(Instant end) const {
  ClientTotals totals = totals_;
  for (const auto& fetcher : fetchers_) fetcher->add_to(totals, end);
  return totals;
}

Fetcher& Client::taker_of(FaceId face, ndn::NameId name) {
  if (fetchers_.size() == 1) return *fetchers_[0];
  for (const auto& fetcher : fetchers_) {
    if (fetcher->awaits(face, name)) return *fetcher;
  }
  for (const auto& fetcher : fetchers_) {
    if (fetcher->wanted(name) != nullptr) return *fetcher;
  }
  return *fetchers_[0];
}

/// A packet that is a whole generation needs no check, and serves every request that lacks it.
void Client::on_plain_data(FaceId face, const ndn::Packet& data) {
  bool innovative = false;
  bool warm_up = true;
  for (const auto& fetcher : fetchers_) {
    coding::Generation* const wanted = fetcher->wanted(data.name);
    if (wanted == nullptr && fetcher.get() != taker_) continue;
    if (wanted != nullptr) coder_.store(*wanted, data.coded());
    innovative = innovative || wanted != nullptr;
    warm_up = fetcher->on_data(face, data, wanted != nullptr) && warm_up;
  }
  count_data(data, innovative, warm_up);
}

void Client::count_data(const ndn::Packet& data, bool innovative, bool warm_up) {
  coder_.release(data.coded());
  if (warm_up) return;
  ++counters_.data;
  counters_.non_innovative += innovative ? 0 : 1;
}

}  // namespace popnetcod::apps
