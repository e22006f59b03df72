#pragma once
#include <algorithm>

#include "buffer.h"
#include "kernel.h"
#include "simd.h"

namespace ISA {

constexpr int LINE_FLOATS = 16;

// Into the second-level cache, which can wait for more lines at once than the first.
INLINE void prefetch(const void* address) { __builtin_prefetch(address, 0, 2); }

INLINE void prefetchRow(const float* row, int length) {
  for (int at = 0; at < length; at += LINE_FLOATS) prefetch(row + at);
  prefetch(row + length - 1);
}

// Asks for the cache lines of rows at an even pace during other work. Asked for in a burst, they would fill
// the processor's queue of misses, and the work would stop until it drained.
class Prefetcher {
  typedef int64_t UnalignedLongs __attribute__((vector_size(VECTOR_BYTES), aligned(8)));
  static constexpr int W = WIDTH<int64_t>;
  static constexpr uint64_t LINE = uint64_t(1) << 32;

 public:
  struct Cursor {
    const int64_t* lines;
    // In lines, with 32 bits of fraction.
    uint64_t pace, due;

    INLINE void advance(int work) {
      for (due += work * pace; due >= LINE; due -= LINE) prefetch(reinterpret_cast<const void*>(*lines++));
    }
  };

  // The work that `advance` is told of must add up to no more than `workPerRow` for each row.
  Prefetcher(int rank, int mostRows, int workPerRow)
      : linesPerRow((rank + 2 * LINE_FLOATS - 2) / LINE_FLOATS),
        pace(linesPerRow * LINE / workPerRow),
        offsets(vectorsFor<int64_t>(linesPerRow)),
        lines(size_t(mostRows) * linesPerRow + W) {
    for (int line = 0; line < linesPerRow; line++) {
      offsets[line / W][line % W] = sizeof(float) * std::min(line * LINE_FLOATS, rank - 1);
    }
  }

  INLINE Cursor start(const Factors source, const int32_t* columns, int count) {
    int64_t* const list = lines.data();
    const ptrdiff_t step = linesPerRow;
    // Downwards, because the last vector of a row spills into the next row's first.
    for (int line = (linesPerRow - 1) / W * W; line >= 0; line -= W) {
      const Longs within = offsets[line / W];
      for (ptrdiff_t i = 0; i < count; i++) {
        *reinterpret_cast<UnalignedLongs*>(list + i * step + line) = within + int64_t(source.row(columns[i]));
      }
    }
    return {list, pace, LINE - 1};
  }

 private:
  const int linesPerRow;
  const uint64_t pace;
  Buffer<Longs> offsets;
  Buffer<int64_t> lines;
};

}  // namespace ISA
