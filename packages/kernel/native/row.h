// The terms of the equation that is stated at RowProblem in ../src/kernel.ts.
#pragma once
#include <algorithm>
#include <cmath>
#include <vector>

#include "kernel.h"
#include "outer-products.h"

namespace ISA {

// A pivot below this share of its diagonal entry has lost too many float32 digits: the row is redone in
// float64.
constexpr float LEAST_FLOAT32_PIVOT = 2e-3f;
// A sum of squares between this and its reciprocal is far from both ends of float32.
constexpr float LEAST_FLOAT32_SQUARE = 1e-28f;

inline bool suitsFloat32(double square) {
  return square > LEAST_FLOAT32_SQUARE && square < 1 / LEAST_FLOAT32_SQUARE;
}

struct Row {
  int index, start, count;
  // ρ
  double ridge;
  // The loss at x = 0. When that is 0, so is the solution.
  double lossAtZero;
};

INLINE double biasedTarget(const RowProblem& problem, int entry) {
  const float bias = problem.source.row(problem.rows.columns[entry])[problem.source.rank - 1];
  return problem.ratings[entry] - problem.biasMean - bias;
}

template <class T> INLINE void readWeights(const RowProblem& problem, int start, int count, T* a, T* b) {
  const float* const ratings = problem.ratings + start;
  if (problem.implicit) {
    const T alpha = T(problem.alpha);
    for (int i = 0; i < count; i++) {
      const T rating = ratings[i], weight = alpha * std::abs(rating);
      a[i] = weight;
      b[i] = rating <= 0 ? 0 : 1 + weight;
    }
    return;
  }
  for (int i = 0; i < count; i++) a[i] = 1, b[i] = ratings[i];
  for (int i = 0; problem.biased && i < count; i++) b[i] = T(biasedTarget(problem, start + i));
}

inline double squared(double value) { return value * value; }

// In several strands, which become vector code.
template <class Term> INLINE double sumOf(int count, Term term) {
  constexpr int STRANDS = 8;
  double sum = 0;
  int i = 0;
  if (count >= STRANDS) {
    double strands[STRANDS] = {};
    for (; count - i >= STRANDS; i += STRANDS) {
      for (int strand = 0; strand < STRANDS; strand++) strands[strand] += term(i + strand);
    }
    for (const double strand : strands) sum += strand;
  }
  for (; i < count; i++) sum += term(i);
  return sum;
}

INLINE Row readRow(const RowProblem& problem, int index) {
  const int start = problem.rows.offsets[index], count = problem.rows.offsets[index + 1] - start;
  const float* const ratings = problem.ratings + start;
  int counted = count;
  double loss;
  if (problem.implicit) {
    for (int i = 0; i < count; i++) counted -= ratings[i] <= 0;
    loss = counted + problem.alpha * sumOf(count, [&](int i) INLINED { return std::max(ratings[i], 0.0f); });
  } else if (problem.biased) {
    loss = sumOf(count, [&](int i) INLINED { return squared(biasedTarget(problem, start + i)); });
  } else {
    loss = sumOf(count, [&](int i) INLINED { return squared(ratings[i]); });
  }
  const double base = counted + problem.regOffset * problem.sourceCount;
  const double growth = problem.regExponent == 1 ? base : std::pow(base, problem.regExponent);
  return {index, start, count, problem.regParam * growth, loss};
}

// to = from + the row's Σ a·y·yᵀ and Σ b·y, in the packed form.
template <class T>
void addRow(const RowProblem& problem, const Row& row, OuterProducts<T>& products, const T* from, T* to) {
  Entries<T> entries;
  for (int done = 0; done < row.count; done += entries.count, from = to) {
    const int start = row.start + done;
    entries.count = std::min(Entries<T>::MOST, row.count - done);
    entries.columns = problem.rows.columns + start;
    // They may belong to later rows.
    entries.upcoming =
        entries.columns + std::min(Entries<T>::MOST, problem.rows.end() - start - entries.count);
    readWeights(problem, start, entries.count, entries.scales, entries.targets);
    for (int i = 0; problem.implicit && i < entries.count; i++)
      entries.scales[i] = std::sqrt(entries.scales[i]);
    products.add(problem.source, entries, from, to);
  }
}

// Where the solvers put their rows.
class Solutions {
 public:
  SolveSummary summary;
  // Rows that float32 could not solve.
  std::vector<Row> rejected;

  Solutions(const RowProblem& problem, float* out)
      : out(out), rank(problem.source.rank), implicit(problem.implicit) {}

  float* of(const Row& row) const { return out + size_t(row.index) * rank; }
  void writeZeros(const Row& row) const { std::fill_n(of(row), rank, 0.0f); }

  // `fit` is how much x lowers the loss, and `square` is ‖x‖².
  template <class T> void write(const Row& row, const T* x, double fit, double square) {
    std::copy_n(x, rank, of(row));
    const double penalty = row.ridge * square, loss = row.lossAtZero - fit;
    // Rounding must not make a squared error negative. Repeated implicit entries rightly can.
    summary.loss += implicit ? loss : std::max(loss, penalty);
    summary.penalty += penalty;
  }

  void writeOrReject(const Row& row, bool solved, const float* x, double fit, double square) {
    if (solved && std::isfinite(fit) && square < 1 / LEAST_FLOAT32_SQUARE)
      write(row, x, fit, square);
    else
      rejected.push_back(row);
  }

 private:
  float* const out;
  const int rank;
  const bool implicit;
};

}  // namespace ISA
