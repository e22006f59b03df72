#pragma once
#include <numeric>
#include <vector>

#include "cholesky.h"

namespace ISA {

// Minimises ½xᵀMx − bᵀx with the first `bounded` coordinates at least 0. This is Lawson and Hanson's active
// set method, but it starts with every coordinate free and frees many at a time, which takes far fewer
// solves.
class NonnegativeSolver {
  // A gradient below this share of the terms that it sums is rounding noise.
  static constexpr double GRADIENT_NOISE = 1e-13;

 public:
  NonnegativeSolver(int size, int bounded)
      : size(size),
        bounded(bounded),
        matrix(size_t(size) * size),
        x(size),
        target(size),
        reach(size),
        cholesky(size) {}

  void set(size_t i, size_t j, double value) { matrix[i * size + j] = matrix[j * size + i] = value; }

  // Returns false when a pivot falls to `leastPivot` of its diagonal entry.
  template <class T> bool solve(const T* rhs, T* solution, double leastPivot) {
    free.resize(size);
    std::iota(free.begin(), free.end(), 0);
    std::fill_n(x.data(), size, 0.0);
    double bestFit = -INFINITY;
    for (int solves = 0; solves < 10 * size + 10; solves++) {
      if (!solveFree(rhs, leastPivot)) return false;
      if (!stepToTarget()) continue;
      double fit = 0;
      for (const int i : free) fit += rhs[i] * x[i];
      if (!(fit > bestFit) || !freeRising(rhs)) break;
      bestFit = fit;
    }
    std::copy_n(x.data(), size, solution);
    return true;
  }

 private:
  const int size, bounded;
  // `target` is the unbounded minimum over the free coordinates, in their order.
  Buffer<double> matrix, x, target, reach;
  Cholesky<double> cholesky;
  std::vector<int> free, wereFree;

  const double* row(size_t i) const { return &matrix[i * size]; }

  template <class T> bool solveFree(const T* rhs, double leastPivot) {
    const int count = int(free.size());
    for (int i = 0; i < count; i++) {
      const double* const from = row(free[i]);
      double* const to = cholesky.row(i);
      for (int j = 0; j <= i; j++) to[j] = from[free[j]];
      target[i] = rhs[free[i]];
    }
    return cholesky.solve(count, target.data(), leastPivot);
  }

  // Returns false if bounds stop it short. Their coordinates are then no longer free.
  bool stepToTarget() {
    double step = 1;
    for (size_t at = 0; at < free.size(); at++) {
      const int i = free[at];
      reach[at] = i < bounded && target[at] < 0 ? x[i] / (x[i] - target[at]) : 1;
      step = std::min(step, reach[at]);
    }
    size_t kept = 0;
    for (size_t at = 0; at < free.size(); at++) {
      const int i = free[at];
      const bool stopped = step < 1 && reach[at] == step;
      x[i] += step * (target[at] - x[i]);
      if (stopped || (i < bounded && x[i] < 0)) x[i] = 0;
      if (!stopped) free[kept++] = i;
    }
    free.resize(kept);
    return step == 1;
  }

  // Frees the coordinates that would rise, and returns whether there are any.
  template <class T> bool freeRising(const T* rhs) {
    wereFree.swap(free);
    free.clear();
    size_t at = 0;
    for (int i = 0; i < size; i++) {
      const bool wasFree = at < wereFree.size() && wereFree[at] == i;
      at += wasFree;
      if (wasFree || rhs[i] - dot(row(i), x.data(), size) > GRADIENT_NOISE * std::abs(rhs[i]))
        free.push_back(i);
    }
    return free.size() > wereFree.size();
  }
};

}  // namespace ISA
