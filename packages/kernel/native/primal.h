#pragma once
#include <cfloat>
#include <optional>

#include "cholesky.h"
#include "nonnegative.h"
#include "row.h"

namespace ISA {

// Forms one row's rank × rank system and solves it, with or without bounds. In float32 it may reject a row.
// In float64 it is the last resort, and settles every row.
template <class T> class PrimalSolver {
  // Shares of a diagonal entry below which a float64 pivot is rounding noise. A ridge vouches for smaller
  // ones.
  static constexpr double LEAST_PIVOT = 1e-11, LEAST_PIVOT_WITH_RIDGE = 1e-14;
  // Shares of the largest diagonal entry to add to a singular matrix, in turn. A tiny one picks the shortest
  // x.
  static constexpr double RESCUE_RIDGES[] = {1e-9, 1e-7, 1e-5, 1e-3};

 public:
  PrimalSolver(const RowProblem& problem, Solutions& solutions)
      : problem(problem),
        solutions(solutions),
        rank(problem.source.rank),
        products(rank, problem.biased),
        start(products.length),
        formed(products.length),
        x(rank),
        rhs(&formed[products.targetsAt]) {
    if (problem.implicit) products.pack(problem.gram, start.data());
    if (problem.solver == Solver::nonnegative)
      nonnegative.emplace(rank, rank - problem.biased);
    else
      cholesky.emplace(rank);
  }

  void add(const Row& row) {
    addRow(problem, row, products, start.data(), formed.data());
    double largest = 0;
    for (int i = 0; i < rank; i++)
      largest = std::max<double>(largest, formed[products.place(i, i)] + row.ridge);

    if constexpr (std::is_same_v<T, float>) {
      const bool solved = suitsFloat32(largest) && attempt(row.ridge, LEAST_FLOAT32_PIVOT);
      solutions.writeOrReject(row, solved, x.data(), dot(rhs, x.data(), rank), dot(x.data(), x.data(), rank));
    } else {
      const bool underdetermined = !problem.implicit && row.ridge == 0 && row.count < rank;
      const bool unique =
          !underdetermined && attempt(row.ridge, row.ridge > 0 ? LEAST_PIVOT_WITH_RIDGE : LEAST_PIVOT);
      settle(row, unique || rescue(row, largest > 0 ? largest : 1));
    }
  }

 private:
  const RowProblem& problem;
  Solutions& solutions;
  const int rank;
  OuterProducts<T> products;
  Buffer<T> start, formed, x;
  const T* const rhs;
  std::optional<Cholesky<T>> cholesky;
  std::optional<NonnegativeSolver> nonnegative;

  bool attempt(double ridge, double leastPivot) {
    for (int i = 0; i < rank; i++) {
      if (nonnegative) {
        for (int j = 0; j <= i; j++)
          nonnegative->set(i, j, formed[products.place(i, j)] + (j == i ? ridge : 0));
        continue;
      }
      T* const line = cholesky->row(i);
      const int corner = i / WIDTH<T> * WIDTH<T>;
      std::copy_n(&formed[i * products.stride], corner, line);
      for (int j = corner; j <= i; j++) line[j] = formed[products.place(i, j)];
      line[i] += T(ridge);
    }
    if (nonnegative) return nonnegative->solve(rhs, x.data(), leastPivot);
    std::copy_n(rhs, rank, x.data());
    return cholesky->solve(rank, x.data(), T(leastPivot));
  }

  bool rescue(const Row& row, double largest) {
    for (const double share : RESCUE_RIDGES) {
      if (!attempt(row.ridge + share * largest, share / 2)) continue;
      solutions.summary.singularRows++;
      return true;
    }
    return false;
  }

  void settle(const Row& row, bool solved) {
    const double fit = dot(rhs, x.data(), rank);
    const auto fitsFloat32 = [](double value) { return std::abs(value) <= FLT_MAX; };
    if (solved && std::isfinite(row.lossAtZero - fit) &&
        std::all_of(x.data(), x.data() + rank, fitsFloat32)) {
      return solutions.write(row, x.data(), fit, dot(x.data(), x.data(), rank));
    }
    solutions.writeZeros(row);
    int& first = solutions.summary.overflowRow;
    if (first < 0 || row.index < first) first = row.index;
  }
};

}  // namespace ISA
