#pragma once
#include <algorithm>
#include <cmath>

#include "buffer.h"
#include "dense.h"

namespace ISA {

// One symmetric system of any size, given as its lower triangle. It is factored as LᵀL from the last row up,
// so that every update runs along a row.
template <class T> class Cholesky {
  static constexpr int W = WIDTH<T>;

 public:
  explicit Cholesky(int maxSize)
      : stride((vectorsFor<T>(maxSize) | 1) * W), matrix(maxSize * stride), least(maxSize) {}

  T* row(int i) const { return &matrix[i * stride]; }

  // Replaces `x` with matrix⁻¹·x. Returns false once a pivot falls to `leastPivot` of its diagonal entry.
  bool solve(int size, T* x, T leastPivot) {
    for (int i = 0; i < size; i++) {
      least[i] = leastPivot * row(i)[i];
      // These lanes take part in the arithmetic unread, and must not grow from one solve to the next.
      std::fill(row(i) + i + 1, row(i) + padded<T>(i + 1), T(0));
    }
    for (int end = size, first; end > 0; end = first) {
      first = (end - 1) / TILE_ROWS * TILE_ROWS;
      subtractFinishedRows(first, end, size);
      for (int i = end - 1; i >= first; i--) {
        T* const line = row(i);
        if (!(line[i] > least[i])) return false;
        const T scale = 1 / std::sqrt(line[i]);
        for (int j = 0; j <= i; j += W) store(line + j, load(line + j) * scale);
        for (int above = first; above < i; above++)
          addScaled(row(above), -line[above], line, padded<T>(above + 1));
        x[i] *= scale;
        addScaled(x, -x[i], line, i);
        line[i] = scale;
      }
    }
    for (int i = 0; i < size; i++) x[i] = (x[i] - dot(row(i), x, i)) * row(i)[i];
    return true;
  }

 private:
  const size_t stride;
  Buffer<T> matrix, least;

  void subtractFinishedRows(int first, int end, int size) {
    const size_t step = stride;
    T* const block = row(first);
    const T* const finished = block + (end - first) * step;
    multiply(
        end - first, vectorsFor<T>(end), size - end,
        [=](ptrdiff_t r, ptrdiff_t p) INLINED { return finished[p * step + first + r]; },
        [=](ptrdiff_t p, ptrdiff_t v) INLINED { return load(finished + p * step + v * W); },
        [=](ptrdiff_t r, ptrdiff_t v, Vector<T> sum) INLINED {
          T* const at = block + r * step + v * W;
          store(at, load(at) - sum);
        });
  }
};

}  // namespace ISA
