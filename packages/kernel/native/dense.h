// Dot products and register-tiled matrix products.
#pragma once
#include "simd.h"

namespace ISA {

template <class T> T dot(const T* a, const T* b, int length) {
  Vector<T> sums{};
  int at = 0;
  for (; at + WIDTH<T> <= length; at += WIDTH<T>) sums = multiplyAdd(load(a + at), load(b + at), sums);
  T sum = at > 0 ? sumLanes(sums) : 0;
  for (; at < length; at++) sum += a[at] * b[at];
  return sum;
}

// sum += scale · values
template <class T> INLINE void addScaled(T* sum, T scale, const T* values, int length) {
  int at = 0;
  for (; at + WIDTH<T> <= length; at += WIDTH<T>) {
    store(sum + at, multiplyAdd(splat(scale), load(values + at), load(sum + at)));
  }
  for (; at < length; at++) sum[at] += scale * values[at];
}

constexpr int TILE_ROWS = REGISTERS / 4;

struct Nothing {
  void operator()(int) const {}
};

// Calls finish(r, v, Σ left(r, p) · right(p, v)) for each row r and vector v of a tile. The sum runs over p
// in order, so its bits do not depend on the tile's shape. It calls meanwhile(multiply-adds) as it goes.
template <int Rows, int Vectors, class Left, class Right, class Finish, class Meanwhile = Nothing>
INLINE void multiplyTile(int depth, Left left, Right right, Finish finish, Meanwhile meanwhile = {}) {
  using V = decltype(right(0, 0));
  V sums[Rows][Vectors];
  UNROLL for (int r = 0; r < Rows; r++) { UNROLL for (int v = 0; v < Vectors; v++) sums[r][v] = V{}; }
  const auto step = [&](ptrdiff_t p) INLINED {
    V columns[Vectors];
    UNROLL for (int v = 0; v < Vectors; v++) columns[v] = right(p, v);
    UNROLL for (int r = 0; r < Rows; r++) {
      const V factor = splat(left(r, p));
      UNROLL for (int v = 0; v < Vectors; v++) sums[r][v] = multiplyAdd(factor, columns[v], sums[r][v]);
    }
  };
  constexpr int FEW = 4;
  ptrdiff_t p = 0;
  for (; !std::is_same_v<Meanwhile, Nothing> && p + FEW <= depth; p += FEW) {
    meanwhile(FEW * Rows * Vectors);
    UNROLL for (int i = 0; i < FEW; i++) step(p + i);
  }
  for (; p < depth; p++) meanwhile(Rows * Vectors), step(p);
  UNROLL for (int r = 0; r < Rows; r++) { UNROLL for (int v = 0; v < Vectors; v++) finish(r, v, sums[r][v]); }
}

// Covers rows `first` up to `end` with runs of `Rows`, then of half as many, and so on: visit(size, first).
template <int Rows, class Visit> INLINE void forEachRun(int first, int end, Visit visit) {
  for (; first + Rows <= end; first += Rows) visit(Constant<Rows>(), first);
  if constexpr (Rows > 1) forEachRun<Rows / 2>(first, end, visit);
}

// The same for a whole product of `rows` by `vectors`.
template <class Left, class Right, class Finish, class Meanwhile = Nothing>
INLINE void multiply(int rows, int vectors, int depth, Left left, Right right, Finish finish,
                     Meanwhile meanwhile = {}) {
  const auto strip = [&](auto width, ptrdiff_t vector) INLINED {
    forEachRun<TILE_ROWS>(0, rows, [&](auto height, ptrdiff_t row) INLINED {
      multiplyTile<decltype(height)::value, decltype(width)::value>(
          depth, [&](int r, ptrdiff_t p) INLINED { return left(row + r, p); },
          [&](ptrdiff_t p, int v) INLINED { return right(p, vector + v); },
          [&](int r, int v, auto sum) INLINED { finish(row + r, vector + v, sum); }, meanwhile);
    });
  };
  if (vectors == 1) return strip(Constant<1>(), 0);
  int vector = 0;
  for (; vectors - vector == 3 || vectors - vector > 4; vector += 3) strip(Constant<3>(), vector);
  for (; vector < vectors; vector += 2) strip(Constant<2>(), vector);
}

}  // namespace ISA
