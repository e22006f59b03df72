#pragma once
#include <algorithm>
#include <cmath>

#include "kernel.h"
#include "simd.h"

namespace ISA {

// Each sum runs left to right in float32, as Spark's does, so the lanes hold different pairs.
inline void dots(const Factors& left, const int32_t* leftRows, const Factors& right, const int32_t* rightRows,
                 int count, float* out) {
  for (ptrdiff_t first = 0; first < count; first += LANES) {
    const auto known = [&](ptrdiff_t pair) {
      return pair < count && leftRows[pair] >= 0 && rightRows[pair] >= 0;
    };
    Floats sums{};
    for (int d = 0; d < left.rank; d += LANES) {
      const int length = std::min(LANES, left.rank - d);
      Floats products[LANES];
      UNROLL for (int lane = 0; lane < LANES; lane++) {
        const ptrdiff_t pair = first + lane;
        products[lane] = known(pair) ? loadFirst(left.row(leftRows[pair]) + d, length) *
                                           loadFirst(right.row(rightRows[pair]) + d, length)
                                     : splat(NAN);
      }
      transpose(products);
      UNROLL for (int lane = 0; lane < LANES; lane++) sums += products[lane];
    }
    for (int lane = 0; lane < LANES && first + lane < count; lane++) out[first + lane] = sums[lane];
  }
}

}  // namespace ISA
