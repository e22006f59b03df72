// Exact top-k. A batch of queries scans the candidates by falling norm, a cache-sized chunk at a time. A
// query leaves once ‖query‖·‖candidate‖ is below its k-th score.
#pragma once
#include <cfloat>
#include <vector>

#include "best-rows.h"
#include "buffer.h"
#include "dense.h"
#include "kernel.h"

namespace ISA {

class Query {
 public:
  const float* values;
  BestRows best;

  Query(const TopKSearch& search, int index, uint64_t* keys, int places)
      : values(search.queries.row(index)), best(keys, places) {
    const int rank = search.queries.rank;
    double square = 0;
    for (int d = 0; d < rank; d++) square += double(values[d]) * values[d];
    // The slack covers the rounding of norms and scores, so that pruning never drops a row that belongs.
    reach = std::sqrt(square) * (1 + (rank + 4.0) * FLT_EPSILON);
    if (!search.exclude.offsets) return;
    excluded = search.exclude.columns + search.exclude.offsets[index];
    excludedCount = search.exclude.offsets[index + 1] - search.exclude.offsets[index];
  }

  bool isBeyond(float norm) const {
    constexpr double UNDERFLOW_SLACK = 1e-37;
    const double bound = reach * (norm + UNDERFLOW_SLACK) + UNDERFLOW_SLACK;
    return bound < best.threshold && bound < FLT_MAX;
  }

  void offer(const TopKSearch& search, const int32_t* rows, const float* scores, unsigned lanes) {
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = __builtin_ctz(lanes);
      if (scores[lane] >= best.threshold && search.allows(rows[lane]) && !excludes(rows[lane])) {
        best.offer(rows[lane], scores[lane]);
      }
    }
  }

 private:
  double reach;
  const int32_t* excluded = nullptr;
  int excludedCount = 0;

  // A binary search without branches, which could not be predicted.
  bool excludes(int32_t row) const {
    if (excludedCount == 0) return false;
    const int32_t* at = excluded;
    for (int count = excludedCount; count > 1; count -= count / 2) at += at[count / 2] <= row ? count / 2 : 0;
    return *at == row;
  }
};

constexpr int PANEL_VECTORS = PANEL_WIDTH / LANES;
// The shape of a tile of scores that fills the registers.
constexpr int TILE_PANELS = PANEL_VECTORS == 1 ? 3 : 1;
constexpr int TILE_QUERIES = REGISTERS * 3 / 4 / (TILE_PANELS * PANEL_VECTORS);

template <int Queries, int Panels>
INLINE void scoreTile(const TopKSearch& search, Query* const* queries, int panel) {
  constexpr int VECTORS = Panels * PANEL_VECTORS;
  const ptrdiff_t rank = search.queries.rank, first = ptrdiff_t(panel) * PANEL_WIDTH;
  const float* const panels = search.panels + first * rank;
  const float* values[Queries];
  UNROLL for (int q = 0; q < Queries; q++) values[q] = queries[q]->values;
  float scores[Queries][VECTORS * LANES];
  unsigned promising = 0;
  multiplyTile<Queries, VECTORS>(
      int(rank), [&](int q, ptrdiff_t d) INLINED { return values[q][d]; },
      [&](ptrdiff_t d, int v) INLINED {
        return load(panels + (v / PANEL_VECTORS * rank + d) * PANEL_WIDTH + v % PANEL_VECTORS * LANES);
      },
      [&](int q, int v, Floats sum) INLINED {
        store(scores[q] + v * LANES, sum);
        promising |= unsigned(lanesAtLeast(sum, splat(queries[q]->best.threshold)) != 0) << (q * VECTORS + v);
      });
  for (; promising != 0; promising &= promising - 1) {
    const int bit = __builtin_ctz(promising), q = bit / VECTORS, at = bit % VECTORS * LANES;
    const ptrdiff_t real = std::min<ptrdiff_t>(LANES, search.candidateCount - first - at);
    if (real <= 0) continue;
    const unsigned lanes = lanesAtLeast(load(scores[q] + at), splat(queries[q]->best.threshold));
    queries[q]->offer(search, search.order + first + at, scores[q] + at, lanes & ((1u << real) - 1));
  }
}

inline bool hasAllowedRow(const TopKSearch& search, int panel) {
  const size_t first = size_t(panel) * PANEL_WIDTH, end = std::min<size_t>(first + PANEL_WIDTH, search.candidateCount);
  return std::any_of(search.order + first, search.order + end, [&](int32_t row) { return search.allows(row); });
}

inline void scorePanels(const TopKSearch& search, const std::vector<Query*>& active, int first, int end) {
  forEachRun<TILE_QUERIES>(0, int(active.size()), [&](auto queries, int at) INLINED {
    forEachRun<TILE_PANELS>(first, end, [&](auto panels, int panel) INLINED {
      scoreTile<decltype(queries)::value, decltype(panels)::value>(search, &active[at], panel);
    });
  });
}

inline void scan(const TopKSearch& search, std::vector<Query*>& active) {
  constexpr int CHUNK_BYTES = 128 << 10;
  const int tileBytes = TILE_PANELS * PANEL_WIDTH * search.queries.rank * int(sizeof(float));
  const int chunk = TILE_PANELS * std::clamp(CHUNK_BYTES / tileBytes, 1, 24 / TILE_PANELS);
  const int panelCount = int((size_t(search.candidateCount) + PANEL_WIDTH - 1) / PANEL_WIDTH);
  for (int first = 0; first < panelCount && !active.empty(); first += chunk) {
    const float norm = search.norms[size_t(first) * PANEL_WIDTH];
    const auto finished = [=](const Query* query) { return query->isBeyond(norm); };
    active.erase(std::remove_if(active.begin(), active.end(), finished), active.end());
    const int end = std::min(first + chunk, panelCount);
    // A narrow mask prunes late, so the panels that it empties must not even be read.
    for (int start = first, stop; start < end; start = stop + 1) {
      for (stop = start; stop < end && hasAllowedRow(search, stop);) stop++;
      if (stop > start) scorePanels(search, active, start, stop);
    }
  }
}

inline void topK(const TopKSearch& search, int32_t* rows, float* scores) {
  constexpr int MAX_BATCH = 480, MAX_KEYS = 1 << 20;
  const size_t k = search.k;
  const int count = search.queries.count, places = std::min(search.k, search.candidateCount);
  std::fill_n(rows, count * k, -1);
  std::fill_n(scores, count * k, -INFINITY);
  if (places == 0) return;

  const int batch = std::min(count, std::clamp(MAX_KEYS / places, 1, MAX_BATCH));
  const size_t heapLength = size_t(places) + 1;
  Buffer<uint64_t> keys(batch * heapLength, Buffer<uint64_t>::unset);
  for (int first = 0, size; first < count; first += size) {
    size = std::min(batch, count - first);
    std::vector<Query> queries;
    std::vector<Query*> active;
    for (int q = 0; q < size; q++) queries.emplace_back(search, first + q, &keys[q * heapLength], places);
    for (Query& query : queries) active.push_back(&query);
    scan(search, active);
    for (int q = 0; q < size; q++) queries[q].best.write(rows + (first + q) * k, scores + (first + q) * k);
  }
}

}  // namespace ISA
