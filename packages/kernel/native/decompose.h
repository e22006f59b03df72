// Householder reduction to a tridiagonal matrix, then QR sweeps with Wilkinson's shift.
#pragma once
#include <algorithm>
#include <cfloat>
#include <cmath>

#include "buffer.h"
#include "dense.h"

namespace ISA {

// Leaves the diagonal in `matrix` and the entries next to it in `beside`. `basis` takes the same reflections.
inline void tridiagonalize(double* matrix, int size, double* beside, double* basis) {
  Buffer<double> scratch(size);
  double* const w = scratch.data();
  for (int column = 0; column + 1 < size; column++) {
    const int next = column + 1, length = size - next;
    double* const v = matrix + column * size + next;
    double* const rest = v + size;
    const double norm = std::sqrt(dot(v, v, length));
    if (norm < DBL_EPSILON * DBL_EPSILON) continue;
    beside[column] = v[0] > 0 ? -norm : norm;
    v[0] -= beside[column];
    const double beta = 2 / dot(v, v, length);

    for (int i = 0; i < length; i++) w[i] = beta * dot(rest + i * size, v, length);
    addScaled(w, -beta / 2 * dot(w, v, length), v, length);
    for (int i = 0; i < length; i++) {
      for (int j = 0; j < length; j++) rest[i * size + j] -= v[i] * w[j] + w[i] * v[j];
    }

    std::fill_n(w, size, 0.0);
    for (int i = 0; i < length; i++) addScaled(w, v[i], basis + (next + i) * size, size);
    for (int i = 0; i < length; i++) addScaled(basis + (next + i) * size, -beta * v[i], w, size);
  }
}

// One implicit QR step on rows `first` to `last`: rotations chase a bulge down the diagonal.
inline void sweep(double* diagonal, double* beside, int first, int last, double* basis, int size) {
  const double gap = (diagonal[last - 1] - diagonal[last]) / 2, corner = beside[last - 1];
  const double shift = diagonal[last] - corner * corner / (gap + std::copysign(std::hypot(gap, corner), gap));
  double lead = diagonal[first] - shift, bulge = beside[first];
  for (int i = first; i < last; i++) {
    const double radius = std::hypot(lead, bulge);
    const double cos = radius > 0 ? lead / radius : 1, sin = radius > 0 ? bulge / radius : 0;
    if (i > first) beside[i - 1] = radius;
    const double mixed = sin * (diagonal[i + 1] - diagonal[i]) + 2 * cos * beside[i];
    diagonal[i] += sin * mixed;
    diagonal[i + 1] -= sin * mixed;
    lead = beside[i] = cos * mixed - beside[i];
    if (i + 1 < last) {
      bulge = sin * beside[i + 1];
      beside[i + 1] *= cos;
    }
    double* __restrict const upper = basis + i * size;
    double* __restrict const lower = basis + (i + 1) * size;
    for (int j = 0; j < size; j++) {
      const double above = upper[j], below = lower[j];
      upper[j] = cos * above + sin * below;
      lower[j] = cos * below - sin * above;
    }
  }
}

inline void decompose(const double* gram, int rank, double* eigenvalues, double* eigenvectors) {
  // Two or three sweeps are usual for an eigenvalue.
  constexpr int MAX_SWEEPS = 100;
  const int area = rank * rank;
  double scale = DBL_MIN;
  for (int at = 0; at < area; at++) scale = std::max(scale, std::abs(gram[at]));
  Buffer<double> matrix(area, Buffer<double>::unset), beside(rank);
  for (int at = 0; at < area; at++) {
    matrix[at] = gram[at] / scale;
    eigenvectors[at] = at % (rank + 1) == 0;
  }
  tridiagonalize(matrix.data(), rank, beside.data(), eigenvectors);
  for (int i = 0; i < rank; i++) eigenvalues[i] = matrix[i * rank + i];

  for (int last = rank - 1; last > 0; last--) {
    for (int sweeps = 0; sweeps < MAX_SWEEPS; sweeps++) {
      int first = last;
      while (first > 0 && std::abs(beside[first - 1]) > DBL_EPSILON) first--;
      if (first == last) break;
      sweep(eigenvalues, beside.data(), first, last, eigenvectors, rank);
    }
  }
  for (int i = 0; i < rank; i++) eigenvalues[i] *= scale;
}

}  // namespace ISA
