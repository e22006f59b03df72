#pragma once
#include <algorithm>

#include "kernel.h"
#include "square-matrix.h"

namespace ISA {

// Applies (YᵀY + ρI)⁻¹, for any ρ, through the eigenbasis of YᵀY. That is most of an implicit row's matrix.
class Preconditioner {
  // Eigenvalues count as at least this share of the largest, so that rounding noise is not magnified.
  static constexpr double LEAST_EIGENVALUE = 1e-4;

 public:
  explicit Preconditioner(const RowProblem& problem)
      : into(problem.eigenvectors, problem.source.rank, SquareMatrix::transposed),
        outOf(problem.eigenvectors, problem.source.rank),
        eigenvalues(into.rank),
        rotated(into.stride) {
    const double* const given = problem.eigenvalues;
    const double least = LEAST_EIGENVALUE * *std::max_element(given, given + into.rank);
    for (int d = 0; d < into.rank; d++) eigenvalues[d] = float(std::max(given[d], least));
  }

  void apply(float ridge, const float* vector, float* out) {
    into.multiply(vector, rotated.data());
    for (int d = 0; d < into.rank; d++) rotated[d] /= eigenvalues[d] + ridge;
    outOf.multiply(rotated.data(), out);
  }

 private:
  const SquareMatrix into, outOf;
  Buffer<float> eigenvalues, rotated;
};

}  // namespace ISA
