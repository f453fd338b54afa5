// The tiling and the bit matrices are the product's own; the instructions are SIMDe's portable model.
#include <simde/x86/gfni.h>

#include <cstring>

#include "kernels/cpu/gfni.hpp"
#include "kernels/cpu/simd_kernel.hpp"

namespace popnetcod::test {
namespace {

template <std::size_t Width>
struct ModelRegisters {
  using Vector = std::array<std::uint8_t, Width>;
  static constexpr std::size_t width = Width;

  static Vector zero() { return {}; }
  [[gnu::noinline]] static Vector load(const std::uint8_t* bytes) {
    Vector value;
    std::memcpy(value.data(), bytes, Width);
    return value;
  }
  [[gnu::noinline]] static void store(std::uint8_t* bytes, const Vector& value) {
    std::memcpy(bytes, value.data(), Width);
  }
  [[gnu::noinline]] static Vector broadcast_matrix(long long matrix) {
    Vector value;
    for (std::size_t i = 0; i < Width; i += 8) std::memcpy(&value[i], &matrix, 8);
    return value;
  }
  [[gnu::noinline]] static Vector transform(Vector value, const Vector& matrix) {
    for (std::size_t i = 0; i < Width; i += 16)
      simde_mm_storeu_si128(as_lane(&value[i]),
                            simde_mm_gf2p8affine_epi64_epi8(simde_mm_loadu_si128(as_lane(&value[i])),
                                                            simde_mm_loadu_si128(as_lane(&matrix[i])), 0));
    return value;
  }
  [[gnu::noinline]] static Vector add(Vector a, const Vector& b) {
    for (std::size_t i = 0; i < Width; ++i) a[i] ^= b[i];
    return a;
  }
  static Vector add(const Vector& a, const Vector& b, const Vector& c) { return add(add(a, b), c); }

  static simde__m128i* as_lane(const std::uint8_t* bytes) {
    return reinterpret_cast<simde__m128i*>(const_cast<std::uint8_t*>(bytes));
  }
};

}  // namespace

kernels::Arithmetic modelled_gfni_512() {
  return kernels::ArithmeticOf<kernels::SimdKernel<kernels::Gfni<ModelRegisters<64>>>>::make();
}
kernels::Arithmetic modelled_gfni_256() {
  return kernels::ArithmeticOf<kernels::SimdKernel<kernels::Gfni<ModelRegisters<32>>>>::make();
}

}  // namespace popnetcod::test
