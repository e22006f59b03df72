// The boundary between the addon, which checks arguments, and the vector code, which trusts them.
// The fields mean what they do in ../src/kernel.ts. An absent array is a null pointer.
#pragma once
#include <cstddef>
#include <cstdint>

constexpr int MAX_RANK = 4096;
constexpr int PANEL_WIDTH = 16;

struct Factors {
  const float* values;
  int count;
  int rank;

  const float* row(int index) const { return values + size_t(index) * rank; }
};

struct SparseRows {
  const int32_t* offsets;
  const int32_t* columns;
  int count;

  int end() const { return offsets[count]; }
};

enum class Solver { exact, cg, nonnegative };

struct RowProblem {
  SparseRows rows;
  const float* ratings;
  Factors source;
  double regParam, regOffset, regExponent, sourceCount;
  Solver solver;
  bool implicit;
  double alpha;
  const double *gram, *eigenvalues, *eigenvectors;
  bool biased;
  double biasMean;
  const float* previous;
};

struct SolveSummary {
  double loss = 0;
  double penalty = 0;
  int singularRows = 0;
  int overflowRow = -1;
};

struct TopKSearch {
  Factors queries;
  const int32_t* order;
  const float *norms, *panels;
  int candidateCount;
  int k;
  SparseRows exclude;
  bool isMasked;
  const uint8_t* allowed;
  size_t allowedCount;

  bool allows(int32_t row) const { return !isMasked || (size_t(row) < allowedCount && allowed[row]); }
};

struct SparseSearch {
  SparseRows queries, index;
  const float *queryValues, *indexValues;
  int width, k;
  const uint8_t* allowed;
  const int32_t* minMatches;
  SparseRows exclude, extra;
};

constexpr int MAX_PATH_STEPS = 64;

struct SkipGramBatch {
  float *vectors, *nodes;
  int rank;
  SparseRows paths;
  const int32_t *words, *contexts;
  int pairCount;
  float rate;
};

struct Kernel {
  const char* name;
  void (*gram)(const Factors& factors, double* out);
  void (*decompose)(const double* gram, int rank, double* eigenvalues, double* eigenvectors);
  SolveSummary (*solveRows)(const RowProblem& problem, float* out);
  void (*dots)(const Factors& left, const int32_t* leftRows, const Factors& right, const int32_t* rightRows,
               int count, float* out);
  // `order` comes in holding the allowed rows, ascending.
  void (*indexCandidates)(const Factors& factors, int count, int32_t* order, float* norms, float* panels);
  void (*topK)(const TopKSearch& search, int32_t* rows, float* scores);
  // Returns false if a row of the index does not ascend within its width.
  bool (*sparseTopK)(const SparseSearch& search, int32_t* rows, float* scores, float* extraScores);
  void (*skipGram)(const SkipGramBatch& batch);
};

// kernel.cc is compiled once for each of these.
namespace baseline {
extern const Kernel kernel;
}
namespace avx2 {
extern const Kernel kernel;
}
namespace avx512 {
extern const Kernel kernel;
}
