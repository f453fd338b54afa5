#include "coding/payload_stream.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "base/units.hpp"

namespace popnetcod::coding {

std::size_t PayloadStream::backlog() const {
  std::size_t packets = 0;
  for (const PayloadLog& log : logs_) packets += log.retained_.size() / 2;  // Once when made, once when stored.
  return packets;
}

void PayloadStream::flush(const std::function<void(Wave&)>& after_wave) {
  // Weights that the device reads in place must not be written again before the last flush is over.
  if (!has_host_weights_) verify();
  while (pages_.size() * buffers_per_page < buffer_count_)
    pages_.push_back(buffers_.take(buffers_per_page * buffer_bytes()));

  std::vector<Work> waiting = list_work();
  // After a change of routes two routers can each wait for the other. Their earlier packets never do.
  for (Wave wave{true, true}; wave.leaves_work;) {
    const bool is_stuck = !wave.has_moved;
    const std::vector<Work> ready = take_ready(waiting, is_stuck);
    submit(ready);
    wave = {!ready.empty(), !waiting.empty()};
    if (after_wave) after_wave(wave);
    if (is_stuck && !wave.has_moved && wave.leaves_work) throw std::logic_error("a payload depends on itself");
  }
  recycle_buffers();
  for (PayloadLog& log : logs_) log.start_epoch();
}

std::vector<PayloadStream::Work> PayloadStream::list_work() {
  is_due_.resize(buffer_count_);
  std::vector<Work> work;
  for (const PayloadLog& log : logs_) {
    for (const PayloadId payload : log.awaited_) is_due_[index(payload)] = true;
    for (const PayloadLog::Group& group : log.groups()) {
      work.push_back({&group, group.outputs});
      if (group.kind == kernels::Product::Kind::decode) continue;
      for (const PayloadLog::Output& output : group.outputs) is_due_[index(output.payload)] = true;
    }
  }
  return work;
}

std::vector<PayloadStream::Work> PayloadStream::take_ready(std::vector<Work>& waiting, bool in_part) const {
  std::vector<Work> ready;
  std::erase_if(waiting, [&](Work& work) {
    const std::vector<PayloadId>& inputs = work.group->inputs;
    while (work.ready_inputs < inputs.size() && is_ready(inputs[work.ready_inputs])) ++work.ready_inputs;
    if (work.ready_inputs == inputs.size()) {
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

Address PayloadStream::address(PayloadId payload) const {
  return pages_[index(payload) / buffers_per_page] + index(payload) % buffers_per_page * buffer_bytes();
}

PayloadId PayloadStream::take_buffer(std::vector<PayloadId>& stack) {
  return depot_.take(stack, [this](std::vector<PayloadId>& fresh) {
    buffer_count_ += buffers_per_page;
    for (std::size_t i = 1; i <= buffers_per_page; ++i) fresh.push_back(id_at<PayloadId>(buffer_count_ - i));
  });
}

void PayloadStream::submit(std::span<const Work> wave) {
  std::vector<kernels::Product> products;
  std::vector<Address> inputs;
  std::vector<kernels::ProductRow> rows;
  for (const auto& [group, outputs, ready_inputs] : wave) {
    products.push_back({.content = static_cast<std::uint32_t>(group->content),
                        .first_input = static_cast<std::uint32_t>(inputs.size()),
                        .input_count = outputs.back().width,
                        .first_row = static_cast<std::uint32_t>(rows.size()),
                        .row_count = static_cast<std::uint32_t>(outputs.size()),
                        .kind = group->kind});
    const bool decodes = group->kind == kernels::Product::Kind::decode;
    decoded_ += decodes ? 1 : 0;
    for (const PayloadId input : group->inputs) inputs.push_back(address(input));
    for (const PayloadLog::Output& output : outputs) {
      rows.push_back({decodes ? Address::none : address(output.payload), output.weights, output.width});
      if (!decodes) set_ready(output.payload);
    }
  }
  backend_.submit({products, inputs, rows, packet_size_, has_host_weights_});
}

void PayloadStream::recycle_buffers() {
  references_.resize(buffer_count_);
  for (const PayloadLog& log : logs_) {
    for (const PayloadId payload : log.retained_) ++references_[index(payload)];
  }
  std::vector<PayloadId> unused;
  for (const PayloadLog& log : logs_) {
    for (const PayloadId payload : log.released_) {
      if (--references_[index(payload)] == 0) unused.push_back(payload);
    }
  }
  depot_.relieve(unused, 0);
}

}  // namespace popnetcod::coding
