#pragma once
#include <algorithm>
#include <optional>

#include "buffer.h"
#include "preconditioner.h"
#include "row.h"

namespace ISA {

// A few steps from the row's previous solution, without ever forming its matrix M.
class ConjugateGradientSolver {
  // Two preconditioned steps go about as far as three plain ones, and often further.
  static constexpr int PLAIN_STEPS = 3, PRECONDITIONED_STEPS = 2;
  // A squared residual below this share of the first one is rounding noise.
  static constexpr float CONVERGED = 1e-12f;
  static constexpr size_t MAX_COPY_BYTES = 16 << 20;
  // How many entries ahead of the copying the prefetches are.
  static constexpr int LEAD = 24;
  enum class Pass { first, middle, last };

 public:
  ConjugateGradientSolver(const RowProblem& problem, Solutions& solutions)
      : problem(problem),
        solutions(solutions),
        rank(problem.source.rank),
        vectors(vectorsFor<float>(rank)),
        width(vectors * LANES),
        steps(problem.eigenvalues ? PRECONDITIONED_STEPS : PLAIN_STEPS),
        groupLength(size_t(vectors) * LANES + 1),
        keptGroups(int(MAX_COPY_BYTES / (groupLength * sizeof(Floats)))),
        groups((keptGroups + 1) * groupLength, Buffer<Floats>::unset),
        x(width),
        residual(width),
        direction(width),
        product(width) {
    if (problem.implicit) gram.emplace(problem.gram, rank);
    if (problem.eigenvalues) preconditioner.emplace(problem);
  }

  void add(const Row& row) {
    if (problem.previous) std::copy_n(problem.previous + size_t(row.index) * rank, rank, x.data());
    std::fill(x.data() + (problem.previous ? rank : 0), x.data() + width, 0.0f);
    double fit = multiplyBy<Pass::first>(row, x.data());
    for (int d = 0; d < width; d++) residual[d] = -product[d], direction[d] = 0;
    fit += dot(residual.data(), x.data(), width);

    float square = 1, enough = 0;
    bool sound = true;
    for (int step = 0; step < steps && sound; step++) {
      if (preconditioner) preconditioner->apply(float(row.ridge), residual.data(), product.data());
      const float* const descent = preconditioner ? product.data() : residual.data();
      const float next = dot(residual.data(), descent, width), carried = next / square;
      if (step == 0) enough = CONVERGED * next, sound = suitsFloat32(next);
      if (!sound || !(next > enough)) break;
      square = next;
      for (int d = 0; d < width; d++) direction[d] = descent[d] + carried * direction[d];

      const float rest = step + 1 < steps ? multiplyBy<Pass::middle>(row, direction.data())
                                          : multiplyBy<Pass::last>(row, direction.data());
      const float curvature = dot(direction.data(), product.data(), width) + rest,
                  length = square / curvature;
      sound = curvature > 0 && std::isfinite(curvature);
      fit += length * square;
      addScaled(x.data(), length, direction.data(), width);
      addScaled(residual.data(), -length, product.data(), width);
    }
    solutions.writeOrReject(row, sound, x.data(), fit, dot(x.data(), x.data(), width));
  }

 private:
  const RowProblem& problem;
  Solutions& solutions;
  const int rank, vectors, width, steps;
  // A group is a copy of LANES source rows, the same vector of each together, and then their weights a.
  const size_t groupLength;
  // A row's later groups share one more place, and are copied again for every product.
  const int keptGroups;
  Buffer<Floats> groups;
  std::optional<SquareMatrix> gram;
  std::optional<Preconditioner> preconditioner;
  Buffer<float> x, residual, direction, product;

  // Sets `product` to M·vector. The first pass over a row also subtracts Σ b·y, and returns (Σ b·y)·vector.
  // The last needs only a curvature, so it leaves the entries out of `product` and returns Σ a·(y·vector)².
  template <Pass Which> float multiplyBy(const Row& row, const float* vector) {
    float* const sums = product.data();
    if (gram)
      gram->multiply(vector, sums);
    else
      std::fill_n(sums, width, 0.0f);
    addScaled(sums, float(row.ridge), vector, width);
    Floats total{};
    for (int index = 0, count = (row.count - 1) / LANES + 1; index < count; index++) {
      Floats* const group = &groups[std::min(index, keptGroups) * groupLength];
      const bool isCopied = Which != Pass::first && index < keptGroups;
      const Floats targets = isCopied ? Floats{} : copyGroup(row, index * LANES, group);

      Floats dots[LANES];
      UNROLL for (int i = 0; i < LANES; i++) dots[i] = group[i] * load(vector);
      for (int v = 1; v < vectors; v++) {
        const Floats values = load(vector + v * LANES);
        UNROLL for (int i = 0; i < LANES; i++) dots[i] = multiplyAdd(group[v * LANES + i], values, dots[i]);
      }
      const Floats predictions = sumEach(dots);
      Floats weights = predictions * group[width];
      if (Which == Pass::last) {
        total = multiplyAdd(weights, predictions, total);
        continue;
      }
      if (Which == Pass::first) weights -= targets, total = multiplyAdd(targets, predictions, total);

      UNROLL for (int i = 0; i < LANES; i++) dots[i] = splat(weights[i]);
      for (int v = 0; v < vectors; v++) {
        Floats parts[4];
        UNROLL for (int i = 0; i < LANES; i++) {
          const Floats y = group[v * LANES + i];
          parts[i % 4] = i < 4 ? dots[i] * y : multiplyAdd(dots[i], y, parts[i % 4]);
        }
        store(sums + v * LANES, load(sums + v * LANES) + ((parts[0] + parts[1]) + (parts[2] + parts[3])));
      }
    }
    return sumLanes(total);
  }

  // Returns the entries' b. Past the row's end its last entry repeats, with no weight.
  INLINE Floats copyGroup(const Row& row, int first, Floats* group) {
    const Factors source = problem.source;
    const int start = row.start + first, count = std::min(LANES, row.count - first), last = vectors - 1;
    const int32_t* const columns = problem.rows.columns + start;
    const int lastValues = rank - last * LANES - problem.biased;
    Floats fill{};
    if (problem.biased) fill[lastValues] = 1;
    const float* rows[LANES];
    UNROLL for (int i = 0; i < LANES; i++) rows[i] = source.row(columns[std::min(i, count - 1)]);
    // All the loads come before the stores, so that their cache misses overlap.
    Floats values[LANES];
    for (int v = 0; v < last; v++) {
      UNROLL for (int i = 0; i < LANES; i++) values[i] = load(rows[i] + v * LANES);
      UNROLL for (int i = 0; i < LANES; i++) group[v * LANES + i] = values[i];
    }
    UNROLL for (int i = 0; i < LANES; i++) values[i] = loadFirst(rows[i] + last * LANES, lastValues) + fill;
    UNROLL for (int i = 0; i < LANES; i++) group[last * LANES + i] = values[i];
    for (int i = LEAD, end = std::min(LEAD + count, problem.rows.end() - start); i < end; i++)
      prefetchRow(source.row(columns[i]), rank);
    float a[LANES] = {}, b[LANES] = {};
    readWeights(problem, start, count, a, b);
    group[width] = load(a);
    return load(b);
  }
};

}  // namespace ISA
