#pragma once

#include <boost/intrusive/list.hpp>
#include <boost/unordered/unordered_flat_map.hpp>
#include <list>
#include <set>

#include "content/directory.hpp"
#include "ndn/packet.hpp"
#include "popnetcod/congestion_control.hpp"
#include "workload/account.hpp"

namespace popnetcod::ndn {

struct Fetch;
struct Flow;
struct Path;

/// The Interests sent for one packet.
struct Attempts {
  Instant first;
  Instant last;
  std::uint32_t number;  ///< The low bits of Feedback::number.
  std::uint16_t count = 1;

  [[nodiscard]] Attempts again(Instant now) const {
    return {first, now, number, static_cast<std::uint16_t>(std::min(count + 1, UINT16_MAX))};
  }
};

/// An Interest that a client has sent.
struct Sent {
  using Hook = boost::intrusive::list_member_hook<boost::intrusive::link_mode<boost::intrusive::normal_link>>;
  template <Hook Sent::* hook>
  using List = boost::intrusive::list<Sent, boost::intrusive::member_hook<Sent, Hook, hook>,
                                      boost::intrusive::constant_time_size<false>>;

  enum class State : std::uint8_t {
    on_its_way,
    overdue,   ///< It has timed out, and is yet to be sent again.
    lost,      ///< Repair has found it lost, and it is yet to be sent again.
    replaced,  ///< It is kept to tell the strategy that its face has failed.
  };

  Hook of_name{};
  Hook of_path{};
  Attempts attempts;
  Fetch* fetch;
  Path* path;            ///< Whose timer it is under.
  std::uint64_t serial;  ///< Copies on several faces have the same.
  Label label;
  std::uint32_t generation;
  Face face;
  State state : 2 = State::on_its_way;
  bool in_window : 1;            ///< True for one of the copies, until any is answered.
  bool is_awaited : 1;           ///< False once its packet has come some other way, or is no longer wanted.
  bool is_leftover : 1 = false;  ///< Of an earlier request for the object.
  bool is_spare : 1 = false;     ///< That request did not need it, and no later one may use it.
  bool has_copies : 1;
  bool warm_up : 1;

  [[nodiscard]] bool is_on_its_way(Face on) const { return face == on && state == State::on_its_way; }
  [[nodiscard]] bool is_due_again() const { return state == State::overdue || state == State::lost; }
};

/// One class's use of one face.
struct Path {
  Flow* flow;
  Face face;
  std::unique_ptr<const ClientFace> place{};
  std::unique_ptr<CongestionControl> control{};  ///< Open demand has neither.
  // What the control said last.
  std::size_t window = SIZE_MAX;
  Duration pause{};
  Duration timeout{};

  std::size_t load = 0;  ///< Interests in the window.
  Instant paused_until{};
  Sent::List<&Sent::of_path> timed = {};  ///< Oldest first.

  [[nodiscard]] bool is_blocked(Instant now) const { return load >= window || now < paused_until; }
  [[nodiscard]] Instant next_timeout() const { return timed.empty() ? never : timed.front().attempts.last + timeout; }
};

/// One class of demand at one client.
struct Flow {
  /// The times at which open demand may send, if its timer has slots.
  struct Slots {
    std::set<content::NameId> waiting;  ///< Objects with an Interest that has timed out.
    Instant next = Instant::min();      ///< Once it has no requests to come.
  };

  Flow(std::size_t place, workload::Job job, workload::Books& books, workload::Turns::Call on_turn)
      : position(static_cast<std::uint32_t>(place)), account(std::move(job), books, std::move(on_turn)) {}

  std::uint32_t position;  ///< Among the client's.
  workload::Account account;
  std::vector<Path> paths;  ///< By face.
  Fetch* fetch = nullptr;   ///< Of a closed class's request.
  std::size_t load = 0;     ///< Interests in the windows, and requests that share another's.
  Instant alarm = never;
  std::uint64_t next_number = 1;
  std::unique_ptr<RetryTimer> timer;  ///< Null leaves the time-outs to the congestion control.
  std::unique_ptr<Slots> slots;
};

/// An object on its way. All the client's requests for it share its Interests, whatever their class, and with or
/// without coding. The oldest request's class sends them.
struct Fetch {
  struct Progress {
    coding::Generation received;
    std::uint16_t outstanding = 0;
    std::uint16_t spares = 0;  ///< To be outstanding beyond what it lacks.
    bool decoded = false;
    bool has_had_useless = false;               ///< In a loop, stores can feed each other packets that nobody lacks.
    Sent::List<&Sent::of_name> interests = {};  ///< Oldest first.
    std::vector<PacketId> next_ids{};           ///< Of the lanes that it has used.

    [[nodiscard]] bool needs_interest() const {
      return !decoded && received.rank() + outstanding < received.size() + spares;
    }

    template <class Test>
    Sent* first(Test test) {
      const auto found = std::ranges::find_if(interests, test);
      return found == interests.end() ? nullptr : &*found;
    }
    /// The Interest that a packet with this label answers: the oldest that it can.
    Sent* answered_by(Face face, Label label) {
      return first([=](const Sent& sent) { return sent.is_on_its_way(face) && sent.label == label; });
    }
    Sent* oldest_on(Face face) {
      return first([=](const Sent& sent) { return sent.is_on_its_way(face); });
    }
    Sent* first_due_again() {
      return first([](const Sent& sent) { return sent.is_due_again(); });
    }
    /// When the last Interest that timed out on the face was sent.
    [[nodiscard]] Instant last_failure_on(Face face) const {
      Instant last = Instant::min();
      for (const Sent& sent : interests) {
        if (sent.face == face && (sent.state == Sent::State::overdue || sent.state == Sent::State::replaced))
          last = std::max(last, sent.attempts.last);
      }
      return last;
    }
    /// The copy that takes up room in the window, if any still does.
    Sent* lead_of(Sent& copy) {
      if (copy.in_window || !copy.has_copies) return copy.in_window ? &copy : nullptr;
      return first([&](const Sent& sent) { return sent.serial == copy.serial && sent.in_window; });
    }
  };

  struct Asker {
    Flow* flow;
    workload::Download download;
    bool has_joined;  ///< It found the fetch under way.
  };

  content::Object object;
  std::vector<Progress> generations;
  std::vector<Asker> askers;        ///< Oldest first. None once it has ended.
  std::vector<Flow*> measured;      ///< The classes that have a request here after their warm-up.
  std::size_t interests = 0;        ///< In its generations' lists.
  std::uint32_t undecoded = 0;      ///< Generations.
  std::uint32_t first_wanting = 0;  ///< No generation before it needs another Interest.
  bool has_asked_for_spares = false;
  bool waits_for_slot = false;
  workload::Receipt receipt;

  [[nodiscard]] bool has(content::NameId name) const { return index(name) - index(object.first) < object.generations; }
  Progress& of(content::NameId name) { return generations[index(name) - index(object.first)]; }
  [[nodiscard]] bool lacks(content::NameId name) { return !askers.empty() && !of(name).decoded; }
};

/// All of a client's Interests, by object and name. A fetch stays until its last Interest has gone.
class InterestTable {
 public:
  /// Null if there is none for the name's object.
  Fetch* find(content::NameId name, const content::Directory& directory) {
    return latest_ != nullptr && latest_->has(name) ? latest_ : look_up(name, directory);
  }
  [[nodiscard]] Fetch* latest() const { return latest_; }
  /// In the order of their names.
  [[nodiscard]] std::vector<Fetch*> fetches() const;

  /// The object's fetch, which starts now unless it is under way.
  Fetch& open(const content::Object& object, Instant now);
  /// When its requests have ended. What is on its way stays in the windows.
  void close(Fetch& fetch);

  void add(const Sent& sent) {
    Sent& own = interests_.take() = sent;
    own.fetch->generations[own.generation].interests.push_back(own);
    own.path->timed.push_back(own);
    ++own.fetch->interests;
  }
  /// It must not be in a window.
  void remove(Sent& sent);
  /// As overdue or lost.
  void mark(Sent& sent, Sent::State state);
  /// For one that was due again, and has been sent again or answered late.
  void retire(Sent& sent);
  /// Removes an Interest that brought nothing, if a copy of it may still bring the packet. Returns whether it did.
  bool drop_for_a_copy(Sent& sent);
  /// For a packet that came some other way than as the answer to an Interest that awaited it.
  std::optional<Attempts> take_longest_awaited(Fetch::Progress& generation);

 private:
  template <class T>
  class Pool {
   public:
    T& take() {
      if (free_.empty()) return all_.emplace_back();
      T& item = *free_.back();
      free_.pop_back();
      return item;
    }
    void give_back(T& item) { free_.push_back(&item); }

   private:
    std::list<T> all_;
    std::vector<T*> free_;
  };

  Fetch* look_up(content::NameId name, const content::Directory& directory);
  void forget_if_done(Fetch& fetch);

  Fetch* latest_ = nullptr;
  Pool<Sent> interests_;
  Pool<Fetch> fetches_;
  boost::unordered_flat_map<content::NameId, Fetch*> by_object_;
};

}  // namespace popnetcod::ndn
