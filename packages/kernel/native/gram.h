#pragma once
#include <numeric>

#include "outer-products.h"
#include "row.h"

namespace ISA {

// Sums chunks of rows in T, and the chunks in float64.
template <class T> void gramIn(const Factors& factors, double* out) {
  constexpr int MOST = Entries<T>::MOST, CHUNK = 32 * MOST;
  const int rank = factors.rank;
  OuterProducts<T> products(rank, false);
  Buffer<T> chunk(products.length);
  Buffer<double> total(products.length);
  int32_t columns[2 * MOST];
  std::iota(columns, columns + 2 * MOST, 0);
  Entries<T> entries{};
  entries.columns = columns;
  std::fill_n(entries.scales, MOST, T(1));

  for (int done = 0; done < factors.count;) {
    const Factors rest{factors.row(done), factors.count - done, rank};
    entries.count = std::min(MOST, rest.count);
    entries.upcoming = rest.count >= 2 * MOST ? columns + MOST : columns;
    products.add(rest, entries, chunk.data(), chunk.data());
    done += entries.count;
    if (done % CHUNK != 0 && done < factors.count) continue;
    for (size_t at = 0; at < products.length; at++) total[at] += std::exchange(chunk[at], T(0));
  }
  for (size_t i = 0; i < size_t(rank); i++) {
    for (size_t j = 0; j <= i; j++) out[i * rank + j] = out[j * rank + i] = total[products.place(i, j)];
  }
}

inline void gram(const Factors& factors, double* out) {
  [[maybe_unused]] const FlushSubnormals flush;
  // Few rows make a matrix that is nearly singular, which float32 would blur.
  if (factors.count > 4 * factors.rank + 256) {
    gramIn<float>(factors, out);
    double trace = 0;
    for (size_t i = 0; i < size_t(factors.rank); i++) trace += out[i * factors.rank + i];
    if (suitsFloat32(trace)) return;
  }
  gramIn<double>(factors, out);
}

}  // namespace ISA
