#pragma once
#include "buffer.h"
#include "row.h"

namespace ISA {

// As many small symmetric systems as a vector has lanes, one in each. The code is that of a scalar Cholesky
// solve, so no lane is wasted on a triangle and none waits for a pivot. Every sum runs in index order: a
// system keeps its bits when it is padded with rows of the identity to the size of the others.
class LaneSystems {
  static constexpr int BLOCK = REGISTERS == 32 ? 4 : 3;
  Buffer<Floats> triangle;

 public:
  // The right-hand sides, and then the solutions.
  Buffer<Floats> x;

  static size_t place(size_t i, size_t j) { return i * (i + 1) / 2 + j; }

  explicit LaneSystems(int maxSize)
      : triangle(place(maxSize, 0), Buffer<Floats>::unset), x(padded<float>(maxSize)) {}

  Floats* row(int i) const { return &triangle[place(i, 0)]; }

  // Sets the entry (i, j) to the dot product of the vectors i and j.
  void setProducts(int size, const Floats* vectors, size_t stride, int length) {
    forEachBlock(size, [&](auto height, auto diagonal, int i, int j) INLINED {
      constexpr int ROWS = decltype(height)::value;
      constexpr bool DIAGONAL = decltype(diagonal)::value;
      Floats sums[ROWS][BLOCK];
      multiplyRows<ROWS, DIAGONAL>(sums, i, j, length,
                                   [&](int index) INLINED { return vectors + index * stride; });
      UNROLL for (int r = 0; r < ROWS; r++) {
        UNROLL for (int c = 0; c < (DIAGONAL ? r + 1 : BLOCK); c++) row(i + r)[j + c] = sums[r][c];
      }
    });
  }

  // Returns a bit for each lane whose pivots were sound. The factor keeps its diagonal as reciprocals.
  unsigned solve(int size) {
    unsigned sound = ~0u;
    forEachBlock(size, [&](auto height, auto diagonal, int i, int j) INLINED {
      constexpr int ROWS = decltype(height)::value;
      constexpr bool DIAGONAL = decltype(diagonal)::value;
      Floats sums[ROWS][BLOCK];
      multiplyRows<ROWS, DIAGONAL>(sums, i, j, j, [&](int index) INLINED { return row(index); });
      UNROLL for (int r = 0; r < ROWS; r++) {
        Floats* const line = row(i + r) + j;
        UNROLL for (int c = 0; c < (DIAGONAL ? r + 1 : BLOCK); c++) {
          const Floats* const above = row(j + c) + j;
          UNROLL for (int p = 0; p < c; p++) sums[r][c] = multiplyAdd(sums[r][p], above[p], sums[r][c]);
          const Floats rest = line[c] - sums[r][c];
          if (DIAGONAL && c == r) {
            sound &= lanesAtLeast(rest, line[c] * LEAST_FLOAT32_PIVOT + LEAST_FLOAT32_SQUARE);
            sound &= lanesAtLeast(splat(1 / LEAST_FLOAT32_SQUARE), rest);
            line[c] = 1.0f / squareRoot(rest);
          } else {
            line[c] = sums[r][c] = rest * above[c];
          }
        }
      }
      if (DIAGONAL) substituteForward<ROWS>(i);
    });
    Floats* const values = x.data();
    for (int i = size - 1; i >= 0; i--) {
      const Floats* const line = row(i);
      const Floats negated = -(values[i] *= line[i]);
      for (int j = 0; j < i; j++) values[j] = multiplyAdd(negated, line[j], values[j]);
    }
    return sound;
  }

 private:
  // Visits the triangle's blocks by rows: visit(height, is on the diagonal, first row, first column).
  template <int Rows = BLOCK, class Visit> static INLINE void forEachBlock(int size, Visit visit, int i = 0) {
    for (; i + Rows <= size; i += Rows) {
      for (int j = 0; j < i; j += BLOCK) visit(Constant<Rows>(), std::false_type(), i, j);
      visit(Constant<Rows>(), std::true_type(), i, i);
    }
    if constexpr (Rows > 1) forEachBlock<Rows - 1>(size, visit, i);
  }

  template <int Rows, bool Diagonal, class VectorAt>
  static INLINE void multiplyRows(Floats (&sums)[Rows][BLOCK], int i, int j, int length, VectorAt vectorAt) {
    constexpr int COLUMNS = Diagonal ? Rows : BLOCK;
    const Floats *left[Rows], *right[COLUMNS];
    UNROLL for (int c = 0; c < COLUMNS; c++) right[c] = vectorAt(j + c);
    UNROLL for (int r = 0; r < Rows; r++) {
      left[r] = vectorAt(i + r);
      UNROLL for (int c = 0; c < COLUMNS; c++) sums[r][c] = Floats{};
    }
    for (ptrdiff_t p = 0; p < length; p++) {
      UNROLL for (int r = 0; r < Rows; r++) {
        UNROLL for (int c = 0; c < (Diagonal ? r + 1 : BLOCK); c++) {
          sums[r][c] = multiplyAdd(left[r][p], right[c][p], sums[r][c]);
        }
      }
    }
  }

  template <int Rows> INLINE void substituteForward(int i) {
    Floats sums[Rows];
    UNROLL for (int r = 0; r < Rows; r++) sums[r] = Floats{};
    for (int p = 0; p < i; p++) {
      UNROLL for (int r = 0; r < Rows; r++) sums[r] = multiplyAdd(row(i + r)[p], x[p], sums[r]);
    }
    UNROLL for (int r = 0; r < Rows; r++) {
      const Floats* const line = row(i + r);
      UNROLL for (int p = 0; p < r; p++) sums[r] = multiplyAdd(line[i + p], x[i + p], sums[r]);
      x[i + r] = (x[i + r] - sums[r]) * line[i + r];
    }
  }
};

// Writes each lane of `values` as a row of padded(length) floats.
inline void lanesToRows(const Floats* values, int length, float* rows) {
  const int stride = padded<float>(length);
  for (int first = 0; first < stride; first += LANES) {
    Floats square[LANES];
    UNROLL for (int i = 0; i < LANES; i++) square[i] = values[first + i];
    transpose(square);
    UNROLL for (int lane = 0; lane < LANES; lane++) store(rows + lane * stride + first, square[lane]);
  }
}

}  // namespace ISA
