#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>

namespace ISA {

// The best rows offered so far, as a heap with the worst on top. A key orders by score and then by row.
class BestRows {
 public:
  // A lower score cannot enter.
  float threshold = -INFINITY;

  // `keys` has room for size + 1. It starts full of row −1 with score −∞, which any real row displaces.
  BestRows(uint64_t* keys, int size) : keys(keys), size(size) {
    std::fill_n(keys, size, keyOf(-1, -INFINITY));
    keys[size] = UINT64_MAX;
  }

  void offer(int32_t row, float score) {
    const uint64_t key = keyOf(row, score);
    if (key <= keys[0]) return;
    size_t place = 0;
    for (size_t child = 1; child < size; child = 2 * place + 1) {
      child += keys[child + 1] < keys[child];
      if (keys[child] >= key) break;
      keys[place] = keys[child];
      place = child;
    }
    keys[place] = key;
    threshold = scoreOf(keys[0]);
  }

  // Best first. The heap is spent afterwards.
  void write(int32_t* rows, float* scores) {
    std::sort(keys, keys + size, std::greater<>());
    for (size_t place = 0; place < size; place++) {
      rows[place] = int32_t(uint32_t(keys[place]) - 1);
      scores[place] = scoreOf(keys[place]);
    }
  }

 private:
  static constexpr uint32_t SIGN = 1u << 31;
  uint64_t* keys;
  size_t size;

  static uint64_t keyOf(int32_t row, float score) {
    // Adding 0 makes −0 equal to +0.
    score += 0.0f;
    uint32_t bits;
    std::memcpy(&bits, &score, sizeof bits);
    return uint64_t(bits & SIGN ? ~bits : bits | SIGN) << 32 | (uint32_t(row) + 1);
  }

  static float scoreOf(uint64_t key) {
    const uint32_t ordered = uint32_t(key >> 32), bits = ordered & SIGN ? ordered & ~SIGN : ~ordered;
    float score;
    std::memcpy(&score, &bits, sizeof score);
    return score;
  }
};

}  // namespace ISA
