// Word2Vec's steps of gradient descent; the twin of ../src/portable/skip-gram.ts.
#pragma once
#include <algorithm>
#include <cmath>

#include "kernel.h"
#include "simd.h"

namespace ISA {

inline void addScaledRow(float* __restrict to, const float* __restrict from, float scale, int rank) {
  int at = 0;
  for (; at + LANES <= rank; at += LANES)
    store(to + at, multiplyAdd(splat(scale), load(from + at), load(to + at)));
  for (; at < rank; at++) to[at] += scale * from[at];
}

inline void skipGram(const SkipGramBatch& batch) {
  constexpr float MAX_MARGIN = 6;
  [[maybe_unused]] const FlushSubnormals flush;
  const int rank = batch.rank;
  float change[MAX_RANK], pulls[MAX_PATH_STEPS];
  for (int pair = 0; pair < batch.pairCount; pair++) {
    float* const vector = batch.vectors + size_t(batch.contexts[pair]) * rank;
    const int32_t* const offsets = batch.paths.offsets + batch.words[pair];
    const int32_t* const steps = batch.paths.columns + offsets[0];
    const int length = offsets[1] - offsets[0];
    // All margins come first, so that the loads of the nodes overlap.
    for (int step = 0; step < length; step++) {
      const float* const node = batch.nodes + size_t(steps[step] >> 1) * rank;
      Floats sums{};
      int at = 0;
      for (; at + LANES <= rank; at += LANES) sums = multiplyAdd(load(vector + at), load(node + at), sums);
      pulls[step] =
          sumLanes(multiplyAdd(loadFirst(vector + at, rank - at), loadFirst(node + at, rank - at), sums));
    }
    std::fill_n(change, rank, 0.0f);
    for (int step = 0; step < length; step++) {
      if (std::fabs(pulls[step]) >= MAX_MARGIN) continue;
      const float pull = batch.rate * (float(1 - (steps[step] & 1)) - 1 / (1 + std::exp(-pulls[step])));
      float* const node = batch.nodes + size_t(steps[step] >> 1) * rank;
      addScaledRow(change, node, pull, rank);
      addScaledRow(node, vector, pull, rank);
    }
    addScaledRow(vector, change, 1, rank);
  }
}

}  // namespace ISA
