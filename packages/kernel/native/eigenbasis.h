#pragma once
#include <algorithm>
#include <vector>

#include "buffer.h"
#include "dense.h"
#include "prefetcher.h"
#include "square-matrix.h"

namespace ISA {

// Rotates source rows into the eigenbasis of YᵀY, each once while there is room, and solutions back out of
// it.
class Eigenbasis {
  static constexpr size_t CACHE_BYTES = 30 << 20;

 public:
  // `mostAtOnce` is the most columns that one call of `rotate` will have.
  Eigenbasis(const RowProblem& problem, int mostAtOnce)
      : source(problem.source),
        stride(padded<float>(source.rank)),
        capacity(std::min<size_t>(source.count, std::max<size_t>(mostAtOnce, CACHE_BYTES / (4 * stride)))),
        into(problem.eigenvectors, source.rank, SquareMatrix::transposed),
        outOf(problem.eigenvectors, source.rank),
        rotated(capacity * stride, Buffer<float>::unset),
        slots(source.count) {}

  // Points rows[i] at the rotated source row columns[i], until the next call. Column −1 is skipped.
  void rotate(const int32_t* columns, int count, const float** rows) {
    if (cached.size() + count > capacity && capacity < size_t(source.count)) {
      for (const int32_t column : cached) slots[column] = 0;
      cached.clear();
    }
    const size_t known = cached.size();
    fresh.clear();
    for (int i = 0; i < count; i++) {
      if (columns[i] < 0) continue;
      int32_t& slot = slots[columns[i]];
      if (slot == 0) {
        cached.push_back(columns[i]);
        fresh.push_back(source.row(columns[i]));
        prefetchRow(fresh.back(), source.rank);
        slot = int32_t(cached.size());
      }
      rows[i] = &rotated[(slot - 1) * stride];
      for (size_t at = 0; at < stride; at += LINE_FLOATS) prefetch(rows[i] + at);
    }
    const float* const* const from = fresh.data();
    const auto left = [=](ptrdiff_t r, ptrdiff_t d) INLINED { return from[r][d]; };
    transform(int(fresh.size()), left, into.data(), rotated.data() + known * stride);
  }

  // Writes each lane of `solutions` as a row of padded(rank) floats, in the original basis.
  void rotateBack(const Floats* solutions, float* rows) const {
    const float* const values = reinterpret_cast<const float*>(solutions);
    transform(
        LANES, [=](ptrdiff_t r, ptrdiff_t d) INLINED { return values[d * LANES + r]; }, outOf.data(), rows);
  }

 private:
  const Factors source;
  const size_t stride, capacity;
  const SquareMatrix into, outOf;
  Buffer<float> rotated;
  // For each source row, its place in `cached` counted from 1, or else 0.
  Buffer<int32_t> slots;
  std::vector<int32_t> cached;
  std::vector<const float*> fresh;

  template <class Left> void transform(int count, Left left, const float* matrix, float* out) const {
    const size_t step = stride;
    multiply(
        count, int(step / LANES), source.rank, left,
        [=](ptrdiff_t d, ptrdiff_t v) INLINED { return load(matrix + d * step + v * LANES); },
        [=](ptrdiff_t r, ptrdiff_t v, Floats sum) INLINED { store(out + r * step + v * LANES, sum); });
  }
};

}  // namespace ISA
