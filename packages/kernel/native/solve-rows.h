#pragma once
#include <optional>

#include "conjugate-gradient.h"
#include "dual.h"
#include "lane-primal.h"
#include "primal.h"

namespace ISA {

// Makes a solver when its first row comes, because its scratch memory can be large.
template <class Path, class... Arguments> Path& started(std::optional<Path>& path, Arguments&... arguments) {
  return path ? *path : path.emplace(arguments...);
}

// A row's path depends on that row alone.
inline void solveInFloat32(const RowProblem& problem, Solutions& solutions) {
  const DualSolver::Reach reach(problem);
  const bool fitsLanes = problem.solver == Solver::exact && problem.source.rank <= LanePrimalSolver::MAX_RANK;
  std::optional<DualSolver> dual;
  std::optional<ConjugateGradientSolver> iterative;
  std::optional<LanePrimalSolver> lanePrimal;
  std::optional<PrimalSolver<float>> primal;

  for (int index = 0; index < problem.rows.count; index++) {
    const Row row = readRow(problem, index);
    const bool underdetermined = !problem.implicit && row.ridge == 0 && row.count < problem.source.rank;
    if (row.lossAtZero == 0)
      solutions.writeZeros(row);
    else if (!suitsFloat32(row.lossAtZero))
      solutions.rejected.push_back(row);
    else if (reach.includes(row))
      started(dual, problem, reach.maxEntries, solutions).add(row);
    else if (problem.solver == Solver::cg)
      started(iterative, problem, solutions).add(row);
    else if (underdetermined)
      solutions.rejected.push_back(row);
    else if (fitsLanes)
      started(lanePrimal, problem, solutions).add(row);
    else
      started(primal, problem, solutions).add(row);
  }
  if (dual) dual->finish();
  if (lanePrimal) lanePrimal->finish();
}

inline SolveSummary solveRows(const RowProblem& problem, float* out) {
  [[maybe_unused]] const FlushSubnormals flush;
  Solutions solutions(problem, out);
  solveInFloat32(problem, solutions);
  std::optional<PrimalSolver<double>> lastResort;
  for (const Row& row : solutions.rejected) started(lastResort, problem, solutions).add(row);
  return solutions.summary;
}

}  // namespace ISA
