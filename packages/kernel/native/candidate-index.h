// Builds the layout that is described in ../src/portable/candidate-index.ts.
#pragma once
#include <algorithm>
#include <cmath>

#include "prefetcher.h"

namespace ISA {

// A stable radix sort by the upper 32 bits. Returns whichever of the two arrays holds the result.
inline const uint64_t* sortByUpperHalf(uint64_t* from, uint64_t* to, int count) {
  constexpr int DIGIT_BITS = 11, MASK = (1 << DIGIT_BITS) - 1;
  for (int shift = 32; shift < 64; shift += DIGIT_BITS, std::swap(from, to)) {
    int starts[MASK + 2] = {};
    for (int at = 0; at < count; at++) starts[(from[at] >> shift & MASK) + 1]++;
    for (int digit = 0; digit < MASK; digit++) starts[digit + 1] += starts[digit];
    for (int at = 0; at < count; at++) to[starts[from[at] >> shift & MASK]++] = from[at];
  }
  return from;
}

inline void orderByFallingNorm(const Factors& factors, int count, int32_t* order, float* norms) {
  Buffer<uint64_t> keys(count, Buffer<uint64_t>::unset), spare(count, Buffer<uint64_t>::unset);
  for (int at = 0; at < count; at++) {
    const float* const row = factors.row(order[at]);
    double square = 0;
    for (int d = 0; d < factors.rank; d++) square += double(row[d]) * row[d];
    // The bits of non-negative floats are ordered like the floats.
    const float norm = std::isnan(square) ? INFINITY : float(std::sqrt(square));
    uint32_t bits;
    std::memcpy(&bits, &norm, sizeof bits);
    keys[count - 1 - at] = uint64_t(~bits) << 32 | uint32_t(order[at]);
  }
  const uint64_t* const sorted = sortByUpperHalf(keys.data(), spare.data(), count);
  for (int at = 0; at < count; at++) {
    const uint32_t bits = ~uint32_t(sorted[at] >> 32);
    std::memcpy(norms + at, &bits, sizeof bits);
    order[at] = int32_t(sorted[at]);
  }
}

inline void indexCandidates(const Factors& factors, int count, int32_t* order, float* norms, float* panels) {
  constexpr int LEAD = 32;
  const int rank = factors.rank;
  orderByFallingNorm(factors, count, order, norms);
  for (ptrdiff_t first = 0; first < count; first += LANES) {
    for (ptrdiff_t at = first + LEAD; at < first + LEAD + LANES && at < count; at++) {
      prefetchRow(factors.row(order[at]), rank);
    }
    float* const panel = panels + (first - first % PANEL_WIDTH) * rank + first % PANEL_WIDTH;
    for (int d = 0; d < rank; d += LANES) {
      const int length = std::min(LANES, rank - d);
      Floats square[LANES];
      UNROLL for (int lane = 0; lane < LANES; lane++) {
        square[lane] =
            first + lane < count ? loadFirst(factors.row(order[first + lane]) + d, length) : Floats{};
      }
      transpose(square);
      for (int i = 0; i < length; i++) store(panel + (d + i) * PANEL_WIDTH, square[i]);
    }
  }
}

}  // namespace ISA
