#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace popnetcod::host {

using Bytes = std::vector<std::uint8_t>;

/// A failure that every process knows of, so that all can end in good order.
class SharedFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Another MPI's launcher started the processes, so each finds itself alone.
class ForeignLauncher : public std::runtime_error {
 public:
  explicit ForeignLauncher(std::size_t processes)
      : std::runtime_error("a launcher started " + std::to_string(processes) +
                           " processes, but they cannot reach each other, and each would run the whole job; use the "
                           "mpirun of the MPI that popnetcod was built with, or srun --mpi=pmix") {}
};

/// The processes that work together. This class is the cluster of one; MPI overrides it.
/// All but send() and receive() are collective: every process calls them, in the same order, on its main thread.
class Cluster {
 public:
  /// What one process trades with one neighbour.
  struct Parcel {
    std::size_t process = 0;
    Bytes outgoing{};
    Bytes incoming{};
  };

  struct Letter {
    std::size_t sender;
    std::string text;
  };

  struct Position {
    std::size_t rank = 0;
    std::size_t size = 1;
    std::size_t local_rank = 0;  ///< Among the processes on this machine.
    std::size_t local_size = 1;
    double share_of_cores = 1;  ///< Of those it is bound to, which other processes can be bound to as well.
  };

  virtual ~Cluster() = default;

  [[nodiscard]] const Position& position() const { return position_; }
  /// The GPU that is this process's own, counted round those of its machine.
  [[nodiscard]] unsigned device() const { return static_cast<unsigned>(position_.local_rank); }
  [[nodiscard]] bool is_root() const { return position_.rank == 0; }

  /// Trades the parcels, and meanwhile replaces each value by the least over all processes.
  virtual void exchange(std::span<Parcel> /*parcels*/, std::span<std::int64_t> /*least*/) {}
  virtual void sum(std::span<std::uint64_t> /*values*/) {}
  /// Every process's bytes, at the root; nothing elsewhere.
  virtual std::vector<Bytes> gather(Bytes bytes) { return {std::move(bytes)}; }
  /// The text of process `from`.
  virtual std::string broadcast(std::string text, std::size_t /*from*/) { return text; }

  virtual void send(std::size_t /*process*/, const std::string& /*text*/) {
    throw std::logic_error("there is no other process");
  }
  /// Does not wait.
  virtual std::optional<Letter> receive() { return std::nullopt; }

  /// Ends all processes at once, after a failure that the others do not know of.
  virtual void abort() {}

  /// Runs `work`, which must not be collective. If it throws anywhere, every process throws the first one's
  /// error: as InputError, Cancelled or SharedFailure.
  void agree(const std::function<void()>& work);

 protected:
  Position position_;
};

/// MPI if a launcher started this program, and else the cluster of one, at no cost.
std::unique_ptr<Cluster> join_cluster();

/// What the launcher's environment says; rank 0 of 1 without one.
Cluster::Position launcher_position();

bool has_mpi();

template <class T>
  requires std::is_trivially_copyable_v<T>
void pack(Bytes& bytes, const std::vector<T>& items) {
  const std::uint64_t count = items.size();
  const std::size_t start = bytes.size();
  bytes.resize(start + sizeof count + count * sizeof(T));
  std::memcpy(&bytes[start], &count, sizeof count);
  if (count > 0) std::memcpy(&bytes[start + sizeof count], items.data(), count * sizeof(T));
}

/// Takes what pack() wrote off the front of `bytes`.
template <class T>
void unpack(std::span<const std::uint8_t>& bytes, std::vector<T>& items) {
  std::uint64_t count = 0;
  std::memcpy(&count, bytes.data(), sizeof count);
  items.resize(count);
  if (count > 0) std::memcpy(static_cast<void*>(items.data()), &bytes[sizeof count], count * sizeof(T));
  bytes = bytes.subspan(sizeof count + count * sizeof(T));
}

/// All processes' items, at the root.
template <class T>
std::vector<T> gather_items(Cluster& cluster, std::vector<T> own) {
  if (cluster.position().size == 1) return own;
  Bytes bytes;
  pack(bytes, own);
  std::vector<T> all;
  for (const Bytes& part : cluster.gather(std::move(bytes))) {
    std::span rest(part);
    unpack(rest, own);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

/// All processes' items, at each.
template <class T>
std::vector<T> share_items(Cluster& cluster, std::vector<T> own) {
  if (cluster.position().size == 1) return own;
  Bytes bytes;
  pack(bytes, gather_items(cluster, own));
  const std::string text = cluster.broadcast({bytes.begin(), bytes.end()}, 0);
  bytes.assign(text.begin(), text.end());
  std::span<const std::uint8_t> rest(bytes);
  unpack(rest, own);
  return own;
}

}  // namespace popnetcod::host
