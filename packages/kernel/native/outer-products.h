#pragma once
#include <algorithm>

#include "buffer.h"
#include "dense.h"
#include "prefetcher.h"

namespace ISA {

// A vector's products with itself are symmetric, so W/2 + 1 products of its rotations hold them all. Each
// pair here has a different distance; for a width W, the first W/2 + 1 pairs have the distances 0 to W/2.
constexpr int FOLDS[9][2] = {{0, 0}, {0, 1}, {0, 2}, {2, 5}, {1, 5}, {0, 5}, {2, 8}, {1, 8}, {0, 8}};

// Source rows y, with the weights of Σ (scale·y)(scale·y)ᵀ and Σ target·y.
template <class T> struct Entries {
  static constexpr int MOST = 64;
  int count;
  const int32_t* columns;
  // As many columns again, which will be needed next.
  const int32_t* upcoming;
  T scales[MOST];
  T targets[MOST];
};

// Sums outer products in a packed form: the lower triangle by rows, but with each square on the diagonal
// folded as above, and then the row Σ target·y.
template <class T> class OuterProducts {
  using V = Vector<T>;
  static constexpr int W = WIDTH<T>;
  static constexpr int FOLD_COUNT = W / 2 + 1;
  // In multiply-adds, roughly.
  static constexpr int GATHER_WORK = W / 4 * 2 + 2;
  // The odd vector keeps the blocks of the panel in different cache sets.
  static constexpr int BLOCK_STRIDE = (Entries<T>::MOST + 1) * W;

 public:
  const int rank, blocks;
  const size_t stride, targetsAt, length;

  // With `biased`, the last value of every source row is read as 1.
  OuterProducts(int rank, bool biased)
      : rank(rank),
        blocks(vectorsFor<T>(rank)),
        stride((blocks | 1) * W),
        targetsAt(rank * stride),
        length(targetsAt + stride),
        foldedBlocks((rank + W - FOLD_COUNT) / W),
        lastValues(rank - (blocks - 1) * W - biased),
        panel(size_t(blocks) * BLOCK_STRIDE, Buffer<T>::unset),
        prefetcher(rank, Entries<T>::MOST, workPerEntry()) {
    if (biased) lastFill[lastValues] = 1;
  }

  // Where the entry (i, j), j ≤ i, lies in the packed form.
  size_t place(int i, int j) const {
    const int corner = i / W * W;
    if (j < corner || i / W >= foldedBlocks) return i * stride + j;
    const bool wraps = i - j > W / 2;
    const int fold = wraps ? W - (i - j) : i - j;
    return (corner + fold) * stride + corner + ((wraps ? i : j) + 2 * W - FOLDS[fold][0]) % W;
  }

  void pack(const double* symmetric, T* packed) const {
    for (int i = 0; i < rank; i++) {
      for (int j = 0; j <= i; j++) packed[place(i, j)] = T(symmetric[size_t(i) * rank + j]);
    }
  }

  // to = from + the entries' products. The two may be the same.
  __attribute__((noinline)) void add(const Factors& source, const Entries<T>& entries, const T* from, T* to) {
    Prefetcher::Cursor ahead = prefetcher.start(source, entries.upcoming, entries.count);
    for (int block = 0; block < blocks; block++) {
      const bool folded = block < foldedBlocks;
      if (block + 1 < blocks)
        gather<true, false>(source, entries, block, from, to, ahead);
      else if (folded)
        gather<true, true>(source, entries, block, from, to, ahead);
      else
        gather<false, true>(source, entries, block, from, to, ahead);

      const T* const values = panel.data();
      const T* const left = values + block * BLOCK_STRIDE;
      const size_t step = stride, corner = block * W * step;
      multiply(
          std::min(W, rank - block * W), folded ? block : block + 1, entries.count,
          [=](ptrdiff_t r, ptrdiff_t p) INLINED { return left[p * W + r]; },
          [=](ptrdiff_t p, ptrdiff_t v) INLINED { return load(values + v * BLOCK_STRIDE + p * W); },
          [=](ptrdiff_t r, ptrdiff_t v, V sum) INLINED {
            const size_t at = corner + r * step + v * W;
            store(to + at, load(from + at) + sum);
          },
          [&](int work) INLINED { ahead.advance(work); });
    }
  }

 private:
  // A last block with fewer rows than there are folds is cheaper unfolded.
  const int foldedBlocks;
  const int lastValues;
  V lastFill{};
  Buffer<T> panel;
  Prefetcher prefetcher;

  int workPerEntry() const {
    int work = blocks * GATHER_WORK;
    for (int i = 0; i < rank; i++) work += i / W + (i / W >= foldedBlocks);
    return work;
  }

  static INLINE void addFolds(V y, V (&folds)[FOLD_COUNT]) {
    const V rotated[] = {
        y,   shuffle<Rotate<1>>(y, y), shuffle<Rotate<2>>(y, y), V{}, V{}, shuffle<Rotate<5>>(y, y), V{},
        V{}, shuffle<Rotate<8>>(y, y)};
    UNROLL for (int fold = 0; fold < FOLD_COUNT; fold++) {
      folds[fold] = multiplyAdd(rotated[FOLDS[fold][0]], rotated[FOLDS[fold][1]], folds[fold]);
    }
  }

  // Copies one vector of each entry to the panel. The arithmetic on the way hides the cost of the copy.
  template <bool Folded, bool Last>
  INLINE void gather(const Factors source, const Entries<T>& entries, int block, const T* from, T* to,
                     Prefetcher::Cursor& cursor) {
    const int first = block * W, valueCount = Last ? lastValues : W;
    const V fill = lastFill;
    T* const copies = panel.data() + block * BLOCK_STRIDE;
    V targets{}, folds[FOLD_COUNT];
    UNROLL for (int fold = 0; fold < FOLD_COUNT; fold++) folds[fold] = V{};
    // Copies, which the stores below cannot change, and so stay in registers.
    Prefetcher::Cursor ahead = cursor;
    const int32_t* const columns = entries.columns;
    forEachRun<4>(0, entries.count, [&](auto run, ptrdiff_t start) INLINED {
      constexpr int RUN = decltype(run)::value;
      ahead.advance(RUN * GATHER_WORK);
      V scaled[RUN];
      UNROLL for (int i = 0; i < RUN; i++) {
        V y = loadFirstAs<T>(source.row(columns[start + i]) + first, valueCount);
        if (Last) y += fill;
        targets = multiplyAdd(splat(entries.targets[start + i]), y, targets);
        scaled[i] = y * entries.scales[start + i];
      }
      UNROLL for (int i = 0; i < RUN; i++) store(copies + (start + i) * W, scaled[i]);
      UNROLL for (int i = 0; i < (Folded ? RUN : 0); i++) addFolds(scaled[i], folds);
    });
    cursor = ahead;
    store(to + targetsAt + first, load(from + targetsAt + first) + targets);
    if (!Folded) return;
    UNROLL for (int fold = 0; fold < FOLD_COUNT; fold++) {
      const size_t at = (first + fold) * stride + first;
      store(to + at, load(from + at) + folds[fold]);
    }
  }
};

}  // namespace ISA
