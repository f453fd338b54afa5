// Fetches one object at a time, with a window of Interests on each face.
#include <algorithm>

#include "apps/client.hpp"
#include "base/prefetch.hpp"

namespace popnetcod::apps {
namespace {

using ndn::FaceId;
using ndn::NameId;

class ClosedFetcher final : public Fetcher {
 public:
  ClosedFetcher(Client& client, Job job, const WindowSettings& window)
      : Fetcher(client, std::move(job)), paths_(client.links().size(), Path{{}, Window(window)}) {}

  coding::Generation* wanted(NameId name) override {
    Progress* const generation = progress_of(name);
    return generation != nullptr && !generation->decoded ? &generation->received : nullptr;
  }

  [[nodiscard]] bool awaits(FaceId face, NameId name) const override {
    return std::ranges::count(paths_[index(face)].outstanding, name, &Sent::name) > 0;
  }

  bool on_data(FaceId face, const ndn::Packet& data, bool innovative) override {
    const bool warm_up = reception_.download.request.warm_up;
    std::optional<Attempts> attempts = settle(face, data.name, innovative);
    while (client_.protocol().has_nfd_pit() && awaits(face, data.name)) {
      if (const auto further = settle(face, data.name, true)) attempts = further;
    }
    if (!attempts && innovative) attempts = take_longest_awaited(data.name);
    if (attempts) note_answer(reception_, data, *attempts);
    client_.totals().surplus += attempts || warm_up ? 0 : 1;
    if (innovative) on_innovative_data(data);
    send_interests();
    return warm_up;
  }

  void on_nack(FaceId face, NameId name) override {
    const auto [path, sent] = find_sent(face, name);
    if (path == nullptr || job_.retransmits) return;
    if (sent->copies > 0) {
      --sent->copies;
      return;
    }
    const bool is_awaited = sent->is_awaited;
    path->outstanding.erase(sent);
    reopen(name);
    if (is_awaited) give_up();
    send_interests();
  }

  void wake() override {
    expire_interests();
    if (next_start_ <= client_.now()) start_request();
    send_interests();
    client_.wake_by(next_start_);
    for (const Path& path : paths_) {
      if (!path.outstanding.empty()) client_.wake_by(path.next_timeout());
    }
  }

  void prefetch(FaceId face, NameId name, engine::Stage stage) override {
    if (stage == engine::Stage::third) return prefetch_bytes(paths_[index(face)].outstanding.data(), 3 * cache_line);
    prefetch_bytes(paths_.data(), 3 * cache_line);
    if (const Progress* const generation = progress_of(name)) prefetch_bytes(generation, 2 * cache_line);
  }

  [[nodiscard]] std::size_t open_interests() const override {
    std::size_t total = 0;
    for (const Path& path : paths_) total += path.outstanding.size();
    return total;
  }

 private:
  struct Sent {
    Attempts attempts;
    NameId name;
    std::uint16_t copies;  ///< On other faces.
    bool is_awaited;       ///< False once its packet has come some other way, or its request has failed.
  };

  struct Path {
    std::vector<Sent> outstanding;  ///< Oldest first.
    Window window;

    [[nodiscard]] bool is_full() const { return outstanding.size() >= window.size(); }
    [[nodiscard]] Instant next_timeout() const { return outstanding.front().attempts.last + window.timeout(); }
  };

  struct Progress {
    coding::Generation received;
    std::uint16_t outstanding = 0;
    bool decoded = false;

    [[nodiscard]] bool needs_interest() const { return !decoded && received.rank() + outstanding < received.size(); }
  };

  void start_request() {
    begin(reception_);
    const ndn::Object& object = reception_.download.request.object;
    for (std::size_t i = 0; i < object.generations; ++i)
      generations_.push_back({coding::Generation(object.generation_size(i))});
    first_wanting_ = 0;
  }

  [[gnu::flatten]] void send_interests() {
    const auto load = [this](FaceId face) {
      const Path& path = paths_[index(face)];
      return path.is_full() ? std::nullopt : std::optional(path.outstanding.size());
    };
    while (first_wanting_ < generations_.size()) {
      Progress& generation = generations_[first_wanting_];
      if (!generation.needs_interest()) {
        ++first_wanting_;
        continue;
      }
      if (std::ranges::all_of(paths_, &Path::is_full)) return;
      const NameId name = reception_.download.request.object.name(first_wanting_);
      const auto overdue = std::ranges::find(overdue_, name, &Sent::name);
      const bool is_retry = overdue != overdue_.end();
      const std::span<const FaceId> faces =
          client_.ask(interest_for(reception_, name, generation.received.size(), is_retry), load);
      if (faces.empty()) return;
      const Instant now = client_.now();
      Path& path = paths_[index(faces[0])];
      path.outstanding.push_back({is_retry ? overdue->attempts.again(now) : Attempts{now, now}, name,
                                  static_cast<std::uint16_t>(faces.size() - 1), true});
      if (is_retry) {
        overdue_.erase(overdue);
        reception_.download.has_retried = true;
      }
      ++generation.outstanding;
      if (generation.received.size() == 1) prefetch_bytes(&generation + 1, 2 * cache_line);
      client_.wake_by(now + path.window.timeout());
    }
  }

  /// The oldest Interest for the name that went out on this face, itself or as a copy.
  std::pair<Path*, std::vector<Sent>::iterator> find_sent(FaceId face, NameId name) {
    Path& own = paths_[index(face)];
    if (const auto sent = std::ranges::find(own.outstanding, name, &Sent::name); sent != own.outstanding.end())
      return {&own, sent};
    for (Path& path : paths_) {
      const auto sent = std::ranges::find_if(path.outstanding,
                                             [&](const Sent& other) { return other.name == name && other.copies > 0; });
      if (sent != path.outstanding.end()) return {&path, sent};
    }
    return {};
  }

  /// Returns nothing unless the Data answers an Interest whose packet was still awaited.
  std::optional<Attempts> settle(FaceId face, NameId name, bool innovative) {
    const auto [path, sent] = find_sent(face, name);
    if (path == nullptr) return std::nullopt;
    if (!innovative && sent->copies > 0) {
      --sent->copies;
      return std::nullopt;
    }
    const Sent settled = *sent;
    path->window.on_answer(client_.now() - settled.attempts.last, path->is_full());
    path->outstanding.erase(sent);
    if (!path->outstanding.empty()) client_.wake_by(std::max(client_.now(), path->next_timeout()));
    reopen(name);
    client_.count_satisfied(face);
    return settled.is_awaited ? std::optional(settled.attempts) : std::nullopt;
  }

  /// For a packet that came after its time-out.
  std::optional<Attempts> take_longest_awaited(NameId name) {
    if (const auto overdue = std::ranges::find(overdue_, name, &Sent::name); overdue != overdue_.end()) {
      const Attempts attempts = overdue->attempts;
      overdue_.erase(overdue);
      return attempts;
    }
    Sent* oldest = nullptr;
    for (Path& path : paths_) {
      for (Sent& sent : path.outstanding) {
        if (sent.name == name && sent.is_awaited && (oldest == nullptr || sent.attempts.first < oldest->attempts.first))
          oldest = &sent;
      }
    }
    if (oldest == nullptr) return std::nullopt;
    oldest->is_awaited = false;
    return oldest->attempts;
  }

  void on_innovative_data(const ndn::Packet& data) {
    note_innovative(reception_, data);
    Progress& generation = *progress_of(data.name);
    if (!generation.received.complete()) return;
    decode(generation.received, data.name);
    generation.decoded = true;
    if (--reception_.undecoded > 0) return;
    complete(reception_);
    end_request();
  }

  void give_up() {
    if (generations_.empty()) return;
    for (Progress& generation : generations_) client_.coder().clear(generation.received);
    fail(reception_);
    end_request();
  }

  void end_request() {
    generations_.clear();
    overdue_.clear();
    for (Path& path : paths_) {
      for (Sent& sent : path.outstanding) sent.is_awaited = false;
    }
    schedule_next_request();
  }

  void expire_interests() {
    for (std::size_t face = 0; face < paths_.size(); ++face) {
      Path& path = paths_[face];
      const Instant sent_by = client_.now() - path.window.timeout();
      std::erase_if(path.outstanding, [&](const Sent& sent) {
        if (sent.attempts.last > sent_by) return false;
        path.window.on_timeout(sent.attempts.last, client_.now());
        if (sent.is_awaited) overdue_.push_back(sent);
        reopen(sent.name);
        client_.count_timeout(id_at<FaceId>(face), reception_.download.request.warm_up);
        return true;
      });
    }
    if (!job_.retransmits && !overdue_.empty()) give_up();
  }

  /// Null unless the name is of the object being fetched.
  Progress* progress_of(NameId name) {
    const std::size_t generation = index(name) - index(reception_.download.request.object.first);  // Wraps if below.
    return generation < generations_.size() ? &generations_[generation] : nullptr;
  }

  /// An Interest for the name is no longer outstanding.
  void reopen(NameId name) {
    Progress* const generation = progress_of(name);
    // The count is 0 for an Interest left over from an earlier request for the same object.
    if (generation == nullptr || generation->outstanding == 0) return;
    --generation->outstanding;
    if (generation->needs_interest())
      first_wanting_ = std::min(first_wanting_, static_cast<std::size_t>(generation - generations_.data()));
  }

  std::vector<Path> paths_;
  std::vector<Sent> overdue_;          ///< Timed out, and not yet sent again.
  std::vector<Progress> generations_;  ///< Empty between requests.
  std::size_t first_wanting_ = 0;      ///< No generation before it needs another Interest.
  Reception reception_;
};

}  // namespace

std::unique_ptr<Fetcher> make_closed_fetcher(Client& client, Job job, const WindowSettings& window) {
  return std::make_unique<ClosedFetcher>(client, std::move(job), window);
}

}  // namespace popnetcod::apps
