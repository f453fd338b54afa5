#include "coding/payload_stream.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "base/units.hpp"

namespace popnetcod::coding {

using ProductKind = kernels::Product::Kind;

std::size_t PayloadStream::backlog() const {
  std::size_t packets = 0;
  for (const PayloadLog& log : logs_) packets += log.retained_.size() / 2;  // Once when made, once when stored.
  return packets;
}

void PayloadStream::flush(const AfterWave& after_wave) {
  if (!weights_.are_on_host) verify();  // A device may be reading them in place.
  recycle_weights();
  tbb::task_group running;
  start_prepared(running);
  for (const PayloadLog& log : logs_) {
    for (const PayloadId payload : log.retained_) ++table_[payload].holders;
    for (const PayloadId payload : log.crossing_) ++table_[payload].readers;
    for (const PayloadId payload : log.awaited_) table_.give_buffer(payload);
    for (const Group& group : log.groups()) enter(group);
  }
  for (const PayloadLog& log : logs_) {
    for (const PayloadId payload : log.released_) let_go(payload);
  }
  for (const ContentId owner : std::exchange(changed_, {})) {
    Ledger& ledger = ledgers_.at(owner);
    ledger.has_changed = false;
    if (batch_ == all_at_once || ledger.bytes >= ledger.held * buffer_bytes()) call_in(owner);
    if (due_packets_ >= batch_) compute_due(running, {});
  }
  compute_due(running, after_wave);
  for (PayloadLog& log : logs_) {
    for (const PayloadId payload : log.crossing_) stop_reading(payload);
    log.start_epoch();
  }
  if (batch_ != all_at_once) recycle_weights();
  running.wait();
}

bool PayloadStream::finish_some() {
  if (!std::exchange(is_finishing_, true)) {
    for (const auto& entry : ledgers_) changed_.push_back(entry.first);
  }
  if (changed_.empty() && prepared_.waves.empty()) return false;
  tbb::task_group running;
  for (; !changed_.empty() && due_packets_ < batch_; changed_.pop_back()) call_in(changed_.back());
  compute_due(running, {});
  running.wait();
  return true;
}

PayloadStream::Ledger& PayloadStream::change(ContentId owner) {
  Ledger& ledger = ledgers_[owner];
  if (!std::exchange(ledger.has_changed, true)) changed_.push_back(owner);
  return ledger;
}

void PayloadStream::enter(const Group& group) {
  const bool decodes = group.kind == ProductKind::decode;
  Ledger& ledger = change(decodes ? table_[group.inputs[0]].owner : group.content);
  Group& whole = group_to_extend(ledger, group);
  const auto further = std::span(group.inputs).subspan(whole.inputs.size());
  for (const PayloadId input : further) ++table_[input].readers;
  whole.inputs.insert(whole.inputs.end(), further.begin(), further.end());
  whole.outputs.reserve(whole.outputs.size() + group.outputs.size());
  whole.outputs.insert(whole.outputs.end(), group.outputs.begin(), group.outputs.end());
  ledger.packets += group.outputs.size();
  ledger.held += group.outputs.size();
  ledger.bytes += (batch_ == all_at_once ? 0 : keep_weights(group, whole.kept_weights)) + further.size_bytes() +
                  group.outputs.size() * (sizeof(PayloadLog::Output) + sizeof(PayloadTable::Payload));
}

/// Returns the bytes added.
std::size_t PayloadStream::keep_weights(const Group& group, std::vector<kernels::Element>& kept) {
  const std::size_t size = group.kind == ProductKind::decode ? group.inputs.size() : 0;
  std::size_t bytes = size * size;
  for (const PayloadLog::Output& output : group.outputs) bytes += output.width;
  kept.reserve(kept.size() + bytes);
  const auto keep = [&](Address row, std::size_t width) {
    const auto* const weights = kernels::pointer_to<const kernels::Element>(row);
    kept.insert(kept.end(), weights, weights + width);
  };
  for (std::size_t row = 0; row < size; ++row) keep(group.matrix + row * kernels::padded(size), size);
  for (const PayloadLog::Output& output : group.outputs) keep(output.weights, output.width);
  spend_weights(group);
  return bytes;
}

void PayloadStream::spend_weights(const Group& group) {
  if (group.kind == ProductKind::decode) spent_matrices_.emplace_back(group.inputs.size(), group.matrix);
  for (const PayloadLog::Output& output : group.outputs) spent_vectors_.push_back(output.weights);
}

/// Gives the outputs their weights back, with zeros up to the widest.
void PayloadStream::restore_weights(Group& group) {
  const std::size_t stride = group.outputs.back().width;
  std::vector<kernels::Element> rows(group.outputs.size() * stride);
  const kernels::Element* kept = group.kept_weights.data();
  for (kernels::Element* row = rows.data(); PayloadLog::Output & output : group.outputs) {
    std::copy_n(std::exchange(kept, kept + output.width), output.width, row);
    output.weights = kernels::address_of(std::exchange(row, row + stride));
  }
  group.kept_weights = std::move(rows);
}

/// The larger a product, the faster; so a group goes on where an earlier one has ended, if there is one.
PayloadStream::Group& PayloadStream::group_to_extend(Ledger& ledger, const Group& group) {
  if (group.kind != ProductKind::decode) {
    const PayloadId first = group.inputs.empty() ? PayloadId::none : group.inputs[0];
    const auto [place, is_new] = ledger.latest_by_first_input.try_emplace(first);
    if (!is_new) {
      Group& earlier = ledger.groups[place->second];
      if (earlier.inputs.size() <= group.outputs[0].width &&
          std::ranges::equal(earlier.inputs, std::span(group.inputs).first(earlier.inputs.size())))
        return earlier;
    }
    place->second = ledger.groups.size();
  }
  ledger.bytes += sizeof group;
  return ledger.groups.emplace_back(Group{group.kind, group.content, {}, {}, group.matrix});
}

void PayloadStream::let_go(PayloadId payload) {
  PayloadTable::Payload& own = table_[payload];
  if (--own.holders > 0) return;
  if (own.buffer == Address::none) {
    --change(own.owner).held;
  } else if (own.readers > 0) {
    change(own.owner).bytes += buffer_bytes();
  } else {
    table_.remove(payload);
  }
}

void PayloadStream::call_in(ContentId owner) {
  Ledger& ledger = ledgers_.at(owner);
  std::ranges::move(ledger.groups, std::back_inserter(due_));
  due_packets_ += ledger.packets;
  ledgers_.erase(owner);
}

void PayloadStream::compute_due(tbb::task_group& running, const AfterWave& after_wave) {
  start_prepared(running);
  std::vector<Work> waiting;
  for (Group& group : due_) {
    list_outputs(group);
    if (!group.outputs.empty()) waiting.push_back({&group, group.outputs});
  }
  // After a change of routes two routers can each wait for the other. Their earlier packets never do.
  for (Wave wave{true, true}; wave.leaves_work;) {
    const bool is_stuck = !wave.has_moved;
    const std::vector<Work> ready = take_ready(waiting, is_stuck);
    submit(ready);
    wave = {!ready.empty(), !waiting.empty()};
    if (after_wave) after_wave(wave);
    if (is_stuck && !wave.has_moved && wave.leaves_work) throw std::logic_error("a payload depends on itself");
  }
  for (const Group& group : due_) {
    for (const PayloadId input : group.inputs) stop_reading(input);
  }
  if (!prepared_.waves.empty()) prepared_.groups.swap(due_);
  due_.clear();
  due_packets_ = 0;
}

/// A packet that no one keeps or reads is not computed.
void PayloadStream::list_outputs(Group& group) {
  if (group.kept_weights.empty()) spend_weights(group);
  const auto size = static_cast<std::uint32_t>(group.kind == ProductKind::decode ? group.inputs.size() : 0);
  for (std::size_t row = 0; row < size; ++row)
    group.outputs.push_back({PayloadId::none, size, group.matrix + row * kernels::padded(size)});
  if (!group.kept_weights.empty()) restore_weights(group);
  if (group.kind == ProductKind::decode) return;
  std::erase_if(group.outputs, [this](const PayloadLog::Output& output) {
    const PayloadTable::Payload& payload = table_[output.payload];
    if (payload.readers > 0 || (payload.holders > 0 && !is_finishing_)) return false;
    table_.remove(output.payload);
    return true;
  });
}

std::vector<PayloadStream::Work> PayloadStream::take_ready(std::vector<Work>& waiting, bool in_part) {
  std::vector<Work> ready;
  std::erase_if(waiting, [&](Work& work) {
    const std::vector<PayloadId>& inputs = work.group->inputs;
    while (work.ready_inputs < inputs.size() && table_[inputs[work.ready_inputs]].is_ready) ++work.ready_inputs;
    if (inputs.empty() || work.ready_inputs >= work.outputs.back().width) {
      ready.push_back(work);
      return true;
    }
    std::size_t count = 0;  // Later outputs are at least as wide.
    while (in_part && work.outputs[count].width <= work.ready_inputs) ++count;
    if (count > 0) ready.push_back({work.group, work.outputs.first(count)});
    work.outputs = work.outputs.subspan(count);
    return false;
  });
  return ready;
}

std::uint64_t PayloadStream::verify() {
  if (const std::uint64_t wrong = backend_.finish_products(); wrong > 0) {
    throw std::runtime_error(fmt::format("{} of {} decoded generations differ from the source's bytes on back end {}",
                                         wrong, decoded_, backend_.name()));
  }
  return decoded_;
}

Address PayloadStream::take_matrix(std::size_t size) {
  const std::scoped_lock lock(mutex_);
  std::vector<Address>& free = free_matrices_[size];
  if (free.empty()) return weights_.arena.take(size * kernels::padded(size));
  const Address matrix = free.back();
  free.pop_back();
  return matrix;
}

void PayloadStream::submit(std::span<const Work> wave) {
  Products listed;
  auto& [products, inputs, rows] = listed;
  for (const auto& [group, outputs, ready_inputs] : wave) {
    products.push_back({.content = static_cast<std::uint32_t>(group->content),
                        .first_input = static_cast<std::uint32_t>(inputs.size()),
                        .input_count = outputs.back().width,
                        .first_row = static_cast<std::uint32_t>(rows.size()),
                        .row_count = static_cast<std::uint32_t>(outputs.size()),
                        .kind = group->kind});
    const bool decodes = group->kind == ProductKind::decode;
    decoded_ += decodes ? 1 : 0;
    for (const PayloadId input : group->inputs) inputs.push_back(table_[input].buffer);
    for (const PayloadLog::Output& output : outputs) {
      rows.push_back({decodes ? Address::none : table_.give_buffer(output.payload), output.weights, output.width});
      if (!decodes) table_[output.payload].is_ready = true;
    }
  }
  if (batch_ == all_at_once) return run(listed);
  if (!products.empty()) prepared_.waves.push_back(std::move(listed));
}

void PayloadStream::run(const Products& wave) {
  backend_.submit({wave.products, wave.inputs, wave.rows, packet_size_, weights_.are_on_host});
}

void PayloadStream::start_prepared(tbb::task_group& running) {
  if (prepared_.waves.empty()) return;
  running.wait();
  running.run([this, batch = std::exchange(prepared_, {})] {
    for (const Products& wave : batch.waves) run(wave);
  });
}

void PayloadStream::stop_reading(PayloadId payload) {
  PayloadTable::Payload& own = table_[payload];
  if (--own.readers == 0 && (own.holders == 0 || is_finishing_)) table_.remove(payload);
}

void PayloadStream::recycle_weights() {
  weights_.vectors.relieve(spent_vectors_, 0);
  for (const auto& [size, matrix] : std::exchange(spent_matrices_, {})) free_matrices_[size].push_back(matrix);
}

}  // namespace popnetcod::coding
