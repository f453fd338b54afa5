#include "benchmark/isal_codec.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <isa-l.h>

#include <algorithm>
#include <stdexcept>

namespace popnetcod::benchmark {
namespace {

/// ISA-L's signatures lack const, but it writes only to outputs.
void point_at_rows(std::vector<std::uint8_t*>& rows, IsalCodec::ConstBytes bytes, std::size_t spacing) {
  rows.clear();
  for (std::size_t at = 0; at < bytes.size(); at += spacing) rows.push_back(const_cast<std::uint8_t*>(&bytes[at]));
}

}  // namespace

std::string isal_version() {
  // Older libraries cannot be asked, and then the headers that came with them must do.
  using Ask = const char* (*)();
  if (const auto ask = reinterpret_cast<Ask>(dlsym(RTLD_DEFAULT, "isal_get_version_str"))) return ask();
  return fmt::format("{}.{}.{}", ISAL_MAJOR_VERSION, ISAL_MINOR_VERSION, ISAL_PATCH_VERSION);
}

void IsalCodec::prepare(ConstBytes weights) {
  tables_.resize(std::max(tables_.size(), 32 * weights.size()));
  ec_init_tables(static_cast<int>(inputs_.size()), static_cast<int>(outputs_.size()),
                 const_cast<std::uint8_t*>(weights.data()), tables_.data());
}

void IsalCodec::multiply(std::size_t length) {
  ec_encode_data(static_cast<int>(length), static_cast<int>(inputs_.size()), static_cast<int>(outputs_.size()),
                 tables_.data(), inputs_.data(), outputs_.data());
}

void IsalCodec::multiply_narrow() {
  point_at_rows(inputs_, narrow_inputs_, stride_);
  point_at_rows(outputs_, narrow_outputs_, stride_);
  multiply(stride_);
}

void IsalCodec::encode(ConstBytes weights, ConstBytes data, Bytes payloads) {
  point_at_rows(inputs_, data, packet_size_);
  point_at_rows(outputs_, payloads, packet_size_);
  prepare(weights);
  multiply(packet_size_);
}

void IsalCodec::recode(ConstBytes weights, ConstBytes coefficients, ConstBytes payloads, Bytes new_coefficients,
                       Bytes new_payloads) {
  encode(weights, payloads, new_payloads);
  narrow_inputs_.resize(size_ * stride_);
  narrow_outputs_.resize(outputs_.size() * stride_);
  for (std::size_t i = 0; i < size_; ++i) std::copy_n(&coefficients[i * size_], size_, &narrow_inputs_[i * stride_]);
  multiply_narrow();
  for (std::size_t i = 0; i < outputs_.size(); ++i) std::copy_n(outputs_[i], size_, &new_coefficients[i * size_]);
}

// With the coded packets c = A a + L l, of the arrived and the lost ones, l = (1/L) A a + (1/L) c.
void IsalCodec::decode(std::span<const std::size_t> arrived, ConstBytes coefficients, ConstBytes payloads, Bytes data) {
  lost_.clear();
  for (std::size_t i = 0, next = 0; i < size_; ++i) {
    if (next < arrived.size() && arrived[next] == i) {
      std::copy_n(&payloads[next++ * packet_size_], packet_size_, &data[i * packet_size_]);
    } else {
      lost_.push_back(i);
    }
  }
  const std::size_t count = lost_.size();
  of_lost_.resize(count * count);
  inverse_.resize(count * count);
  narrow_inputs_.resize(count * stride_);
  weights_.resize(count * size_);
  for (std::size_t r = 0; r < count; ++r) {
    const ConstBytes row = coefficients.subspan((arrived.size() + r) * size_, size_);
    std::ranges::transform(lost_, &of_lost_[r * count], [&](std::size_t i) { return row[i]; });
    std::ranges::transform(arrived, &narrow_inputs_[r * stride_], [&](std::size_t i) { return row[i]; });
  }
  if (gf_invert_matrix(of_lost_.data(), inverse_.data(), static_cast<int>(count)) != 0)
    throw std::logic_error("ISA-L was given dependent packets");
  if (!arrived.empty()) {
    narrow_outputs_.resize(count * stride_);
    inputs_.resize(count);
    outputs_.resize(count);
    prepare(inverse_);
    multiply_narrow();
  }
  for (std::size_t r = 0; r < count; ++r) {
    if (!arrived.empty()) std::copy_n(&narrow_outputs_[r * stride_], arrived.size(), &weights_[r * size_]);
    std::copy_n(&inverse_[r * count], count, &weights_[r * size_ + arrived.size()]);
  }

  point_at_rows(inputs_, payloads, packet_size_);
  outputs_.clear();
  for (const std::size_t i : lost_) outputs_.push_back(&data[i * packet_size_]);
  prepare(weights_);
  multiply(packet_size_);
}

}  // namespace popnetcod::benchmark
