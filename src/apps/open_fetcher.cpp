// Starts requests at their times whatever the answers do, and sends all their Interests at once.
#include <algorithm>
#include <boost/container/devector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "apps/client.hpp"
#include "base/ring.hpp"

namespace popnetcod::apps {
namespace {

class OpenFetcher final : public Fetcher {
  using FaceId = ndn::FaceId;
  using NameId = ndn::NameId;

 public:
  OpenFetcher(Client& client, Job job) : Fetcher(client, std::move(job)), loads_(client.links().size()) {}

  coding::Generation* wanted(NameId name) override {
    const auto want = wants_.find(name);
    return want == wants_.end() ? nullptr : &want->second.received;
  }

  [[nodiscard]] bool awaits(FaceId /*face*/, NameId name) const override { return wants_.contains(name); }

  bool on_data(FaceId face, const ndn::Packet& data, bool innovative) override {
    const auto found = wants_.find(data.name);
    if (found == wants_.end()) {
      client_.totals().surplus += is_warming_up_ ? 0 : 1;
      return is_warming_up_;
    }
    Want& want = found->second;
    client_.count_satisfied(face);
    const bool warm_up = asks_[want.asks.front()].warm_up;
    if (data.generation_size == 1) {
      on_plain_data(want, data);
    } else {
      on_coded_data(want, face, data, innovative);
    }
    return warm_up;
  }

  void on_nack(FaceId /*face*/, NameId name) override {
    const auto found = wants_.find(name);
    if (found == wants_.end() || job_.retransmits) return;
    Want& want = found->second;
    if (want.copies > 0) {
      --want.copies;
      return;
    }
    do {
      give_up(want, take(want, want.asks.begin()));
    } while (client_.protocol().has_nfd_pit() && wants_.contains(name));
  }

  void wake() override {
    const Duration lifetime = client_.protocol().interest_lifetime;
    while (!asks_.empty() && asks_.front().attempts.last + lifetime <= client_.now()) on_timeout();
    while (next_start_ <= client_.now()) start_request();
    client_.wake_by(next_start_);
    if (!asks_.empty()) client_.wake_by(asks_.front().attempts.last + lifetime);
  }

  [[nodiscard]] std::size_t open_interests() const override { return open_; }

 private:
  /// A request, which may be over by now.
  struct Asker {
    std::uint32_t place;
    std::uint64_t serial;
  };

  struct Ask {
    Attempts attempts;
    Asker asker;
    NameId name;
    FaceId face;
    bool warm_up;
    bool is_open;
  };

  using Asks = boost::container::devector<Ring<Ask>::Serial>;  // An overload can queue thousands for one name.

  /// A name that some requests lack. Each has an Interest of its own for a single packet, as in ndnSIM. They share
  /// the Interests for a generation, of which as many are open as it lacks packets.
  struct Want {
    coding::Generation received;
    Asks asks{};  ///< Oldest first; never empty.
    std::vector<Asker> sharers{};
    std::uint32_t copies = 0;  ///< Sent on further faces.
  };

  Reception* reception_of(const Asker& asker) {
    Reception& reception = receptions_[asker.place];
    return reception.serial == asker.serial && reception.undecoded > 0 ? &reception : nullptr;
  }

  void start_request() {
    if (free_places_.empty()) {
      free_places_.push_back(static_cast<std::uint32_t>(receptions_.size()));
      receptions_.emplace_back();
    }
    const std::uint32_t place = free_places_.back();
    Reception& reception = receptions_[place];
    begin(reception);
    schedule_next_request();
    const Request& request = reception.download.request;
    is_warming_up_ = request.warm_up;
    if (open_ + sharers_ >= job_.most_open) {
      client_.totals().shed += request.warm_up ? 0 : 1;
      return fail(reception);
    }
    free_places_.pop_back();
    const Instant now = client_.now();
    for (std::size_t i = 0; i < request.object.generations; ++i) {
      const std::size_t size = request.object.generation_size(i);
      const auto [want, is_new] = wants_.try_emplace(request.object.name(i), Want{coding::Generation(size)});
      if (size > 1) {
        want->second.sharers.push_back({place, reception.serial});
        ++sharers_;
      }
      for (std::size_t n = 0; n < size && (is_new || size == 1); ++n)
        send(want->second, want->first, {place, reception.serial}, {now, now});
    }
  }

  void send(Want& want, NameId name, const Asker& asker, const Attempts& attempts) {
    Reception& reception = receptions_[asker.place];
    reception.download.has_retried = reception.download.has_retried || attempts.count > 1;
    const std::span<const FaceId> faces =
        client_.ask(interest_for(reception, name, want.received.size(), attempts.count > 1),
                    [this](FaceId face) { return std::optional(loads_[index(face)]); });
    want.asks.push_back(asks_.push({attempts, asker, name, faces[0], reception.download.request.warm_up, true}));
    want.copies += static_cast<std::uint32_t>(faces.size() - 1);
    ++loads_[index(faces[0])];
    ++open_;
    client_.wake_by(attempts.last + client_.protocol().interest_lifetime);
  }

  Ask close(Ring<Ask>::Serial serial) {
    const Ask ask = asks_[serial];
    asks_[serial].is_open = false;
    while (!asks_.empty() && !asks_.front().is_open) asks_.pop();
    --loads_[index(ask.face)];
    --open_;
    return ask;
  }

  Ask take(Want& want, const Asks::iterator& serial) {
    const Ask ask = close(*serial);
    want.asks.erase(serial);
    return ask;
  }

  void on_plain_data(Want& want, const ndn::Packet& data) {
    decode(want.received, data.name);
    for (const auto serial : want.asks) {
      const Ask ask = close(serial);
      if (Reception* const reception = reception_of(ask.asker)) {
        note_answer(*reception, data, ask.attempts);
        note_innovative(*reception, data);
        on_decoded(ask.asker);
      }
    }
    wants_.erase(data.name);
  }

  void on_coded_data(Want& want, FaceId face, const ndn::Packet& data, bool innovative) {
    if (!innovative && want.copies > 0) {
      --want.copies;
      return;
    }
    const auto on_face = std::ranges::find(want.asks, face, [this](auto serial) { return asks_[serial].face; });
    const Ask ask = take(want, on_face == want.asks.end() ? want.asks.begin() : on_face);
    if (!keep_live_sharers(want)) return forget(want, data.name);
    note_answer(*reception_of(want.sharers[0]), data, ask.attempts);
    if (!innovative) return send(want, data.name, want.sharers[0], {client_.now(), client_.now()});
    for (const Asker& sharer : want.sharers) note_innovative(*reception_of(sharer), data);
    if (!want.received.complete()) return;
    decode(want.received, data.name);
    for (const Asker& sharer : want.sharers) on_decoded(sharer);
    forget(want, data.name);
  }

  void on_decoded(const Asker& asker) {
    if (--receptions_[asker.place].undecoded > 0) return;
    complete(receptions_[asker.place]);
    free_places_.push_back(asker.place);
  }

  void on_timeout() {
    Want& want = wants_.at(asks_.front().name);
    const Ask ask = take(want, want.asks.begin());
    client_.count_timeout(ask.face, ask.warm_up);
    if (!job_.retransmits) return give_up(want, ask);
    send(want, ask.name, want.sharers.empty() ? ask.asker : want.sharers[0], ask.attempts.again(client_.now()));
  }

  /// Fails the requests that needed this Interest.
  void give_up(Want& want, const Ask& ask) {
    for (const Asker& asker : want.sharers.empty() ? std::span(&ask.asker, 1) : std::span<const Asker>(want.sharers)) {
      if (Reception* const reception = reception_of(asker)) {
        fail(*reception);
        free_places_.push_back(asker.place);
      }
    }
    if (want.asks.empty() || !want.sharers.empty()) forget(want, ask.name);
  }

  bool keep_live_sharers(Want& want) {
    sharers_ -= std::erase_if(want.sharers, [this](const Asker& sharer) { return reception_of(sharer) == nullptr; });
    return !want.sharers.empty();
  }

  void forget(Want& want, NameId name) {
    for (const auto serial : want.asks) close(serial);
    sharers_ -= want.sharers.size();
    client_.coder().clear(want.received);
    wants_.erase(name);
  }

  Ring<Ask> asks_;  ///< In order of expiry. The front is always open.
  boost::unordered_flat_map<NameId, Want> wants_;
  std::vector<Reception> receptions_;
  std::vector<std::uint32_t> free_places_;
  std::vector<std::size_t> loads_;  ///< By face.
  std::size_t open_ = 0;
  std::size_t sharers_ = 0;
  bool is_warming_up_ = false;
};

}  // namespace

std::unique_ptr<Fetcher> make_open_fetcher(Client& client, Job job) {
  return std::make_unique<OpenFetcher>(client, std::move(job));
}

}  // namespace popnetcod::apps
