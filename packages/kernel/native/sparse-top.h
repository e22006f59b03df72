#pragma once
#include <algorithm>
#include <vector>

#include "best-rows.h"
#include "buffer.h"
#include "kernel.h"
#include "simd.h"

namespace ISA {

// Sums each query's rows of the index one tile of columns at a time, so that the sums stay in the cache.
class SparseSearcher {
  static constexpr int TILE = 16384, STRIDE = 4 * WIDTH<double>;
  // With fewer entries than this in a tile, going through them again is quicker than a scan.
  static constexpr int FEW = TILE / 16;

 public:
  explicit SparseSearcher(const SparseSearch& search)
      : search(search), size(std::min(search.k, search.width)), keys(size + 1), sums(TILE), matches(TILE) {}

  // Returns false if a row of the index does not ascend within its width.
  bool run(int query, int32_t* rows, float* scores, float* extraScores) {
    BestRows best(keys.data(), size);
    leastMatches = search.minMatches && size > 0 ? search.minMatches[query] : 0;
    terms.clear();
    for (int at = search.queries.offsets[query]; at < search.queries.offsets[query + 1]; at++) {
      const int32_t* const range = search.index.offsets + search.queries.columns[at];
      terms.push_back({search.queryValues[at], range[0], range[0], range[1]});
    }
    for (first = 0; first < search.width; first += length) {
      length = std::min(TILE, search.width - first);
      const size_t entries = leastMatches > 1 ? addTerms<true>() : addTerms<false>();
      if (entries == 0) continue;
      forEachInTile(search.extra, query, [&](int at, int place) {
        extraScores[at - search.extra.offsets[0]] = float(sums[place]);
      });
      forEachInTile(search.exclude, query, [&](int, int place) { sums[place] = 0; });
      entries < FEW ? takeEntries(best) : takeTile(best);
    }
    best.write(rows, scores);
    std::fill(rows + size, rows + search.k, -1);
    for (int place = 0; place < size; place++) scores[place] = std::max(scores[place], 0.0f);
    return std::all_of(terms.begin(), terms.end(), [](const Term& term) { return term.next == term.end; });
  }

 private:
  // One row of the index. Its entries in the present tile are those from `start` up to `next`.
  struct Term {
    double weight;
    int start, next, end;
  };

  const SparseSearch& search;
  const int size;
  Buffer<uint64_t> keys;
  Buffer<double> sums;
  Buffer<int32_t> matches;
  std::vector<Term> terms;
  int first = 0, length = 0, leastMatches = 0;

  template <bool Counted> size_t addTerms() {
    const int32_t* const columns = search.index.columns;
    const float* const values = search.indexValues;
    double* const tile = sums.data();
    int32_t* const counts = matches.data();
    const int start = first, end = first + length;
    size_t entries = 0;
    for (Term& term : terms) {
      const Term now = term;
      int at = now.next;
      for (int least = start; at < now.end && columns[at] < end && columns[at] >= least; at++) {
        least = columns[at];
        tile[least - start] += now.weight * values[at];
        if (Counted) counts[least - start]++;
      }
      term.start = now.next;
      term.next = at;
      entries += at - now.next;
    }
    return entries;
  }

  template <class Visit> void forEachInTile(const SparseRows& lists, int query, Visit visit) const {
    if (!lists.offsets) return;
    const unsigned start = first, count = length;
    for (int at = lists.offsets[query], end = lists.offsets[query + 1]; at < end; at++) {
      if (const unsigned place = lists.columns[at] - start; place < count) visit(at, int(place));
    }
  }

  INLINE void offer(BestRows& best, int place) const {
    const float score = float(sums[place]);
    if (!(score > 0 && score >= best.threshold) || (leastMatches > 1 && matches[place] < leastMatches)) return;
    if (!search.allowed || search.allowed[first + place]) best.offer(first + place, score);
  }

  void takeEntries(BestRows& best) {
    for (const Term& term : terms) {
      for (int at = term.start; at < term.next; at++) {
        const int place = search.index.columns[at] - first;
        if (size > 0) offer(best, place);
        sums[place] = matches[place] = 0;
      }
    }
  }

  void takeTile(BestRows& best) {
    for (int place = 0; size > 0 && place < length; place += STRIDE) {
      // A sum a little below the threshold may still round up to it.
      const Doubles floor = splat(std::max(best.threshold, 0.0f) * (1 - 1e-6));
      Longs above{};
      UNROLL for (int at = 0; at < STRIDE; at += WIDTH<double>) above |= Longs(load(&sums[place + at]) > floor);
      if (!lanesAtLeast(Floats(Ints(above) & Ints(splat(1.0f))), splat(1.0f))) continue;
      for (int at = place; at < place + STRIDE; at++) offer(best, at);
    }
    std::fill_n(sums.data(), length, 0.0);
    if (leastMatches > 1) std::fill_n(matches.data(), length, 0);
  }
};

inline bool sparseTopK(const SparseSearch& search, int32_t* rows, float* scores, float* extraScores) {
  SparseSearcher searcher(search);
  for (int query = 0; query < search.queries.count; query++) {
    const size_t start = size_t(query) * search.k;
    if (!searcher.run(query, rows + start, scores + start, extraScores)) return false;
  }
  return true;
}

}  // namespace ISA
