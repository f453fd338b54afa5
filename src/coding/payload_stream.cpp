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

void PayloadStream::flush(std::size_t levels, const std::function<void(Level)>& after_level) {
  verify();  // The last flush must be over before its pages of weights are written again.
  while (pages_.size() * buffers_per_page < buffer_count_)
    pages_.push_back(arena_.take(buffers_per_page * buffer_bytes()));

  std::vector<std::vector<const PayloadLog::Group*>> by_level(levels);
  for (const PayloadLog& log : logs_) {
    for (const PayloadLog::Group& group : log.groups()) by_level.at(index(group.level)).push_back(&group);
  }
  for (std::size_t level = 0; level < levels; ++level) {
    if (!by_level[level].empty()) submit(by_level[level]);
    after_level(id_at<Level>(level));
  }
  recycle_buffers();
  for (PayloadLog& log : logs_) log.start_epoch();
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

void PayloadStream::submit(std::span<const PayloadLog::Group* const> groups) {
  std::vector<kernels::Product> products;
  std::vector<Address> inputs;
  std::vector<kernels::ProductRow> rows;
  for (const PayloadLog::Group* group : groups) {
    products.push_back({.content = static_cast<std::uint32_t>(group->content),
                        .first_input = static_cast<std::uint32_t>(inputs.size()),
                        .input_count = group->outputs.back().width,
                        .first_row = static_cast<std::uint32_t>(rows.size()),
                        .row_count = static_cast<std::uint32_t>(group->outputs.size()),
                        .kind = group->kind});
    const bool decodes = group->kind == kernels::Product::Kind::decode;
    decoded_ += decodes ? 1 : 0;
    for (const PayloadId input : group->inputs) inputs.push_back(address(input));
    for (const PayloadLog::Output& output : group->outputs)
      rows.push_back({decodes ? Address::none : address(output.payload), output.weights, output.width});
  }
  backend_.submit({products, inputs, rows, packet_size_});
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
