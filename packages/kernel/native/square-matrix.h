#pragma once
#include "buffer.h"
#include "dense.h"

namespace ISA {

// A float32 copy of a rank × rank matrix, with its rows padded to whole vectors.
class SquareMatrix {
 public:
  enum Order { asGiven, transposed };
  const int rank;
  const size_t stride;

  SquareMatrix(const double* given, int rank, Order order = asGiven)
      : rank(rank), stride(padded<float>(rank)), values(rank * stride) {
    for (size_t i = 0; i < size_t(rank); i++) {
      for (size_t j = 0; j < size_t(rank); j++)
        values[order == asGiven ? i * stride + j : j * stride + i] = float(given[i * rank + j]);
    }
  }

  const float* data() const { return values.data(); }

  // out = vector·matrix
  void multiply(const float* vector, float* out) const {
    const float* const matrix = data();
    const size_t step = stride;
    forEachRun<8>(0, int(step / LANES), [&](auto count, int first) INLINED {
      multiplyTile<1, decltype(count)::value>(
          rank, [=](int, ptrdiff_t d) INLINED { return vector[d]; },
          [=](ptrdiff_t d, int v) INLINED { return load(matrix + d * step + (first + v) * LANES); },
          [=](int, int v, Floats sum) INLINED { store(out + (first + v) * LANES, sum); });
    });
  }

 private:
  Buffer<float> values;
};

}  // namespace ISA
