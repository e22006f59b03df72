#pragma once
#include <optional>
#include <vector>

#include "eigenbasis.h"
#include "lane-systems.h"

namespace ISA {

// Short rows. In the eigenbasis of YᵀY, D = Λ + ρI is diagonal. With R the row's source rows in that basis,
// x = D⁻¹Rᵀz where (R·D⁻¹·Rᵀ + diag(1/a))·z = b/a: a system as small as the row is short.
// Rows wait until there is one of the same length for every lane.
class DualSolver {
  // Stands in for a = 0, which has no reciprocal.
  static constexpr float LEAST_WEIGHT = 1e-12f;

 public:
  // Which rows take this path.
  class Reach {
    // D⁻¹ magnifies the rounding of the rotation by the spread of D, or by the root of the spread of Λ if
    // less.
    static constexpr double MAX_MAGNIFICATION = 1e4;
    double leastEigenvalue = 0, mostEigenvalue = 0;

   public:
    int maxEntries = 0;

    explicit Reach(const RowProblem& problem) {
      const int rank = problem.source.rank;
      if (problem.solver == Solver::nonnegative || (problem.implicit && !problem.eigenvalues)) return;
      maxEntries = std::min(rank, problem.solver == Solver::cg ? 24 : 256);
      if (!problem.implicit) return;
      leastEigenvalue = *std::min_element(problem.eigenvalues, problem.eigenvalues + rank);
      mostEigenvalue = *std::max_element(problem.eigenvalues, problem.eigenvalues + rank);
    }

    bool includes(const Row& row) const {
      const double least = leastEigenvalue + row.ridge, most = mostEigenvalue + row.ridge;
      return row.count <= maxEntries && suitsFloat32(least) && suitsFloat32(most) &&
             (least * MAX_MAGNIFICATION > most ||
              leastEigenvalue * MAX_MAGNIFICATION * MAX_MAGNIFICATION > most);
    }
  };

  DualSolver(const RowProblem& problem, int maxEntries, Solutions& solutions)
      : problem(problem),
        solutions(solutions),
        rank(problem.source.rank),
        width(padded<float>(rank)),
        stride(width + 1),
        waiting(maxEntries + 1),
        systems(maxEntries),
        scaled(maxEntries * stride, Buffer<Floats>::unset),
        a(maxEntries),
        b(maxEntries),
        scales(width),
        x(width),
        zeros(width),
        solved(size_t(LANES) * width),
        columns(maxEntries * LANES),
        sourceRows(maxEntries * LANES) {
    if (problem.implicit) basis.emplace(problem, maxEntries * LANES);
  }

  void add(const Row& row) { enqueue(waiting[row.count], row); }

  void finish() {
    std::vector<Row> batch;
    for (const std::vector<Row>& rows : waiting) {
      for (const Row& row : rows) enqueue(batch, row);
    }
    if (!batch.empty()) solve(batch);
  }

 private:
  const RowProblem& problem;
  Solutions& solutions;
  const int rank, width;
  const size_t stride;
  std::vector<std::vector<Row>> waiting;
  std::optional<Eigenbasis> basis;
  LaneSystems systems;
  // R·D^−½, the entries' weights, D^−½, and the solutions in the eigenbasis.
  Buffer<Floats> scaled, a, b, scales, x;
  Floats scaledRidges = splat(NAN);
  Buffer<float> zeros, solved;
  Buffer<int32_t> columns;
  Buffer<const float*> sourceRows;

  void enqueue(std::vector<Row>& batch, const Row& row) {
    batch.push_back(row);
    if (batch.size() < LANES) return;
    solve(batch);
    batch.clear();
  }

  // The last row is the longest.
  __attribute__((noinline)) void solve(const std::vector<Row>& batch) {
    const int size = batch.back().count;
    readEntries(batch, size);
    for (int i = 0; i < size; i++) gatherScaled(i);
    systems.setProducts(size, scaled.data(), stride, rank);
    for (int i = 0; i < size; i++) {
      systems.row(i)[i] += 1.0f / a[i];
      systems.x[i] = b[i] / a[i];
    }
    const unsigned sound = systems.solve(size);

    Floats fits{}, squares{};
    combine(size, fits, squares);
    if (basis)
      basis->rotateBack(x.data(), solved.data());
    else
      lanesToRows(x.data(), rank, solved.data());
    for (size_t lane = 0; lane < batch.size(); lane++) {
      solutions.writeOrReject(batch[lane], sound >> lane & 1, &solved[lane * width], fits[lane],
                              squares[lane]);
    }
  }

  void readEntries(const std::vector<Row>& batch, int size) {
    std::fill_n(a.data(), size, splat(1.0f));
    std::fill_n(b.data(), size, Floats{});
    std::fill_n(columns.data(), size * LANES, -1);
    std::fill_n(sourceRows.data(), size * LANES, zeros.data());
    Floats ridges = splat(float(batch.back().ridge));
    for (size_t lane = 0; lane < batch.size(); lane++) {
      const Row& row = batch[lane];
      ridges[lane] = float(row.ridge);
      prefetchRow(solutions.of(row), rank);
      for (int i = 0; i < row.count; i++) {
        float weight, target;
        readWeights(problem, row.start + i, 1, &weight, &target);
        a[i][lane] = std::max(weight, LEAST_WEIGHT);
        b[i][lane] = target;
        const int32_t column = columns[i * LANES + lane] = problem.rows.columns[row.start + i];
        if (!basis) sourceRows[i * LANES + lane] = problem.source.row(column);
      }
    }
    if (basis) basis->rotate(columns.data(), size * LANES, sourceRows.data());
    if (std::memcmp(&ridges, &scaledRidges, sizeof ridges) == 0) return;
    scaledRidges = ridges;
    for (int d = 0; d < rank; d++)
      scales[d] = 1.0f / squareRoot(ridges + float(basis ? problem.eigenvalues[d] : 0));
  }

  // Transposes entry i of every row into the lanes.
  void gatherScaled(int i) {
    const float* const* const rows = &sourceRows[i * LANES];
    Floats* const line = &scaled[i * stride];
    for (int first = 0; first < rank; first += LANES) {
      const int length = std::min(LANES, rank - first);
      Floats square[LANES];
      UNROLL for (int lane = 0; lane < LANES; lane++) square[lane] = loadFirst(rows[lane] + first, length);
      transpose(square);
      UNROLL for (int d = 0; d < LANES; d++) line[first + d] = square[d] * scales[first + d];
    }
    for (int lane = 0; problem.biased && lane < LANES; lane++) {
      if (columns[i * LANES + lane] >= 0) line[rank - 1][lane] = scales[rank - 1][lane];
    }
  }

  // Sets x to D⁻¹Rᵀz, and sums (Σ b·y)·x and ‖x‖².
  INLINE void combine(int size, Floats& fits, Floats& squares) {
    for (int first = 0; first < rank; first += 4) {
      Floats sums[4] = {}, targets[4] = {};
      for (int i = 0; i < size; i++) {
        UNROLL for (int d = 0; d < 4; d++) {
          const Floats value = scaled[i * stride + first + d];
          sums[d] = multiplyAdd(systems.x[i], value, sums[d]);
          targets[d] = multiplyAdd(b[i], value, targets[d]);
        }
      }
      UNROLL for (int d = 0; d < 4; d++) {
        const Floats value = x[first + d] = sums[d] * scales[first + d];
        fits = multiplyAdd(sums[d], targets[d], fits);
        squares = multiplyAdd(value, value, squares);
      }
    }
  }
};

}  // namespace ISA
