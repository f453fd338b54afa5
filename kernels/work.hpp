#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/code.hpp"
#include "kernels/field.hpp"

// Descriptors of coding work. They are plain data, so a back end can copy them to a device as they are.
namespace popnetcod::kernels {

/// A place in a back end's memory, which the host may be unable to read.
enum class Address : std::uint64_t { none = 0 };

POPNETCOD_PORTABLE constexpr Address operator+(Address address, std::size_t bytes) {
  return Address{static_cast<std::uint64_t>(address) + bytes};
}

/// For back ends only, on the side that owns the memory.
template <class T>
POPNETCOD_PORTABLE T* pointer_to(Address address) {
  return reinterpret_cast<T*>(address);  // NOLINT(performance-no-int-to-ptr)
}

inline Address address_of(const void* pointer) { return Address{reinterpret_cast<std::uintptr_t>(pointer)}; }

inline constexpr std::size_t max_generation_size = 256;
inline constexpr std::size_t max_packet_size = 65536;
inline constexpr std::size_t row_alignment = 64;

/// Rows are aligned to cache lines and take up whole ones. A coefficient vector's padding is zero.
POPNETCOD_PORTABLE constexpr std::size_t padded(std::size_t bytes) {
  return (bytes + row_alignment - 1) / row_alignment * row_alignment;
}

// A *tableau* holds r independent vectors of k coefficients in r rows of k bytes, after two header rows:
//   header 0: pivot[i], the pivot column of row i;
//   header 1: 0xFF for each free (non-pivot) column, else 0.
// A new pivot is the last free column that can be one, so the free columns are a shrinking prefix of each row.
// Free columns hold the reduced echelon form. Its pivot columns would be the identity, so they hold
// something else: row i, column pivot[j], is the weight of the j-th stored packet in echelon row i.
// One pass over the rows thus checks a rank or recodes, one exchange step adds or forgets a packet, payload
// needs no elimination, and at full rank the tableau is the decoding matrix.
inline constexpr std::size_t tableau_header_rows = 2;

/// The distance between a tableau's rows, on a back end that rounds it to multiples of `granule`.
POPNETCOD_PORTABLE constexpr std::size_t row_stride(std::size_t generation_size, std::size_t granule) {
  return generation_size < row_alignment ? row_alignment : (generation_size + granule - 1) / granule * granule;
}

/// The header rows and the last row are padded. The default granule is enough for any back end.
POPNETCOD_PORTABLE constexpr std::size_t tableau_bytes(std::size_t generation_size, std::size_t rows,
                                                       std::size_t granule = row_alignment) {
  return (tableau_header_rows + 1) * padded(generation_size) + (rows - 1) * row_stride(generation_size, granule);
}

inline constexpr const char* corrupt_tableau =
    "a stored packet is part of no row, so the memory of coefficients is corrupt";

/// One step of work on coefficients.
struct RowOp {
  enum class Kind : std::uint8_t {
    inspect,  ///< Nothing but what the flags ask for.
    encode,   ///< `vector` = a random non-zero vector, from seed `word`; also to `target`, if any.
    copy,     ///< `target` = `vector`.
    check,    ///< Verdict: does `vector` raise the rank? Leaves its remainder in row `rank`.
    insert,   ///< Adds the vector of the last check, which was innovative, as packet `rank`.
    absorb,   ///< `check`, then `insert` if the verdict is yes.
    recode,   ///< `vector` = a random non-zero combination; the packets' weights go to `target`, if any.
    evict,    ///< Forgets packet `packet`; the last packet takes its number.
    move,     ///< Copies the tableau to `target`.
    solve,    ///< Full rank: row c of `target` = the packets' weights in source packet c.
  };
  enum Flags : std::uint8_t {
    fingerprint = 1,  ///< First add the fingerprint of `vector`, salted with `word`, to the digest.
    with_newest = 2,  ///< `recode` after `insert`: the new packet's weight is not zero.
    rank_only = 4,    ///< `absorb`, and all others on its tableau: nothing asks for weights, so they need not be kept.
    padded_rows = 8,  ///< All on its tableau but `move`: rows take whole cache lines, which is faster while in cache.
    systematic = 16,  ///< `encode`, or `recode` at full rank: the vector is that of source packet `packet`.
  };

  Address tableau = Address::none;
  Address vector = Address::none;
  Address target = Address::none;
  std::uint64_t word = 0;
  std::uint32_t chain = 0;   ///< Operations of one chain run in order. Those of chain 0 depend on nothing.
  std::uint16_t size = 0;    ///< k.
  std::uint16_t rank = 0;    ///< Before the operation.
  std::uint16_t packet = 0;  ///< Also a hint for `absorb`: so many first packets are source packets.
  Kind kind = Kind::inspect;
  std::uint8_t flags = 0;
  Code code{};  ///< That `encode` and `recode` draw from.

  /// Coefficients 8 * position to 8 * position + 7 of the vector that it draws, if the size has room for them.
  [[nodiscard]] POPNETCOD_PORTABLE constexpr std::uint64_t drawn_word(std::uint64_t position) const {
    if ((flags & systematic) != 0) return position == packet / 8U ? std::uint64_t{1} << (8 * (packet % 8U)) : 0;
    return coefficient_word(word, position, code);
  }
  /// Where a vector that comes out as zero gets a 1. Under other codes that is common, and no column may be favoured.
  [[nodiscard]] POPNETCOD_PORTABLE constexpr unsigned column_for_zero() const {
    return code.is_plain() ? 0 : static_cast<unsigned>(mix(word) >> 32U) % size;
  }
};

static_assert(sizeof(RowOp) == 48);

/// One row of a payload product: the sum of weights[i] * input[i] over the first `width` inputs.
struct ProductRow {
  Address output = Address::none;
  Address weights = Address::none;  ///< Zero from `width` up to the product's input count.
  std::uint32_t width = 0;
};

/// A matrix product on payload. Its inputs and rows are ranges of the lists in its batch.
struct Product {
  enum class Kind : std::uint8_t {
    encode,  ///< The inputs are the source packets of `content`.
    recode,
    decode,  ///< Row c is not kept, but compared with source packet c of `content`.
  };

  std::uint32_t content = 0;
  std::uint32_t first_input = 0;
  std::uint32_t input_count = 0;
  std::uint32_t first_row = 0;
  std::uint32_t row_count = 0;
  Kind kind = Kind::recode;
};

}  // namespace popnetcod::kernels
