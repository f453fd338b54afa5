// MPI's default error handler ends the job with a message, so no call here needs a check of its own.
#include <mpi.h>
#include <sched.h>

#include <climits>

#include "host/cluster.hpp"

namespace popnetcod::host {
namespace {

int as_int(std::size_t value) {
  if (value > INT_MAX) throw std::length_error("a message between ranks exceeds 2 GB; use more ranks");
  return static_cast<int>(value);
}

/// Each core is shared equally by the machine's processes that may run on it.
double share_of_cores(MPI_Comm machine) {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) std::memset(&allowed, 0xFF, sizeof allowed);
  std::vector<int> users(CPU_SETSIZE);
  for (std::size_t core = 0; core < users.size(); ++core) users[core] = CPU_ISSET(core, &allowed) ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, users.data(), as_int(users.size()), MPI_INT, MPI_SUM, machine);
  double cores = 0;
  for (std::size_t core = 0; core < users.size(); ++core) cores += CPU_ISSET(core, &allowed) ? 1.0 / users[core] : 0;
  return cores / CPU_COUNT(&allowed);
}

class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    const auto ask = [](auto question, MPI_Comm group) {
      int answer = 0;
      question(group, &answer);
      return static_cast<std::size_t>(answer);
    };
    position_ = {ask(MPI_Comm_rank, MPI_COMM_WORLD), ask(MPI_Comm_size, MPI_COMM_WORLD), ask(MPI_Comm_rank, machine),
                 ask(MPI_Comm_size, machine), share_of_cores(machine)};
    MPI_Comm_free(&machine);
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  ~MpiCluster() override { MPI_Finalize(); }

  void exchange(std::span<Parcel> parcels, std::span<std::int64_t> least) override {
    requests_.clear();
    for (const Parcel& parcel : parcels)
      MPI_Isend(parcel.outgoing.data(), as_int(parcel.outgoing.size()), MPI_BYTE, as_int(parcel.process), parcel_tag,
                MPI_COMM_WORLD, &requests_.emplace_back());
    if (!least.empty())
      MPI_Iallreduce(MPI_IN_PLACE, least.data(), as_int(least.size()), MPI_INT64_T, MPI_MIN, MPI_COMM_WORLD,
                     &requests_.emplace_back());
    for (Parcel& parcel : parcels) take(as_int(parcel.process), parcel_tag, parcel.incoming);
    MPI_Waitall(as_int(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  }

  void sum(std::span<std::uint64_t> values) override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), as_int(values.size()), MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD);
  }

  std::vector<Bytes> gather(Bytes bytes) override {
    if (!is_root()) {
      MPI_Send(bytes.data(), as_int(bytes.size()), MPI_BYTE, 0, gather_tag, MPI_COMM_WORLD);
      return {};
    }
    std::vector<Bytes> parts(position_.size);
    parts[0] = std::move(bytes);
    for (std::size_t rank = 1; rank < parts.size(); ++rank) take(as_int(rank), gather_tag, parts[rank]);
    return parts;
  }

  std::string broadcast(std::string text, std::size_t from) override {
    std::uint64_t length = text.size();
    MPI_Bcast(&length, 1, MPI_UINT64_T, as_int(from), MPI_COMM_WORLD);
    text.resize(length);
    MPI_Bcast(text.data(), as_int(length), MPI_BYTE, as_int(from), MPI_COMM_WORLD);
    return text;
  }

  void send(std::size_t process, const std::string& text) override {
    MPI_Send(text.data(), as_int(text.size()), MPI_BYTE, as_int(process), letter_tag, MPI_COMM_WORLD);
  }

  std::optional<Letter> receive() override {
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, letter_tag, MPI_COMM_WORLD, &waiting, &status);
    if (waiting == 0) return std::nullopt;
    Letter letter{static_cast<std::size_t>(status.MPI_SOURCE), {}};
    take(status.MPI_SOURCE, letter_tag, letter.text);
    return letter;
  }

  void abort() override { MPI_Abort(MPI_COMM_WORLD, 1); }

 private:
  static constexpr int parcel_tag = 1;
  static constexpr int gather_tag = 2;
  static constexpr int letter_tag = 3;

  /// Waits for a message of any length.
  template <class Buffer>
  static void take(int sender, int tag, Buffer& buffer) {
    MPI_Message message = MPI_MESSAGE_NULL;
    MPI_Status status;
    MPI_Mprobe(sender, tag, MPI_COMM_WORLD, &message, &status);
    int length = 0;
    MPI_Get_count(&status, MPI_BYTE, &length);
    buffer.resize(static_cast<std::size_t>(length));
    MPI_Mrecv(buffer.data(), length, MPI_BYTE, &message, MPI_STATUS_IGNORE);
  }

  std::vector<MPI_Request> requests_;
};

}  // namespace

bool has_mpi() { return true; }

std::unique_ptr<Cluster> join_cluster() {
  const std::size_t launched = launcher_position().size;
  if (launched <= 1) return std::make_unique<Cluster>();
  auto cluster = std::make_unique<MpiCluster>();
  if (cluster->position().size == 1) throw ForeignLauncher(launched);
  return cluster;
}

}  // namespace popnetcod::host
