// Prints one core's float32 peak in GFLOP/s: the best of several runs of independent multiply-adds.
#include <algorithm>
#include <chrono>
#include <cstdio>

#if defined(__AVX512F__)
constexpr int LANES = 16, CHAINS = 24;
#elif defined(__AVX__)
constexpr int LANES = 8, CHAINS = 12;
#elif defined(__aarch64__)
constexpr int LANES = 4, CHAINS = 24;
#else
constexpr int LANES = 4, CHAINS = 12;
#endif
typedef float Floats __attribute__((vector_size(4 * LANES)));

// Volatile, so that the compiler can neither foresee the sums nor drop them.
volatile float input = 0.5f, output;

double measure() {
  constexpr int STEPS = 1'000'000;
  const auto start = std::chrono::steady_clock::now();
  const Floats factor = Floats{} + input;
  Floats sums[CHAINS];
#pragma GCC unroll 24
  for (int chain = 0; chain < CHAINS; chain++) sums[chain] = Floats{} + input;
  for (int step = 0; step < STEPS; step++) {
#pragma GCC unroll 24
    for (int chain = 0; chain < CHAINS; chain++) sums[chain] = sums[chain] * factor + factor;
  }
  Floats total{};
#pragma GCC unroll 24
  for (int chain = 0; chain < CHAINS; chain++) total += sums[chain];
  for (int lane = 0; lane < LANES; lane++) output = total[lane];
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  return 2e-9 * LANES * CHAINS * STEPS / elapsed.count();
}

int main() {
  double best = 0;
  for (int run = 0; run < 100; run++) best = std::max(best, measure());
  std::printf("%.1f\n", best);
}
