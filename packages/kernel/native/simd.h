// Vectors as wide as the instruction set allows. Everything that differs between processors is in this file.
#pragma once
#include <cstdint>
#include <type_traits>
#include <utility>
#if defined(__x86_64__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

// Register tiles stay in registers only if their loops are unrolled and their helpers inlined.
#define INLINE inline __attribute__((always_inline))
#define INLINED __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")

namespace ISA {

#if defined(__AVX512F__)
constexpr int VECTOR_BYTES = 64, REGISTERS = 32;
#elif defined(__AVX2__)
constexpr int VECTOR_BYTES = 32, REGISTERS = 16;
#elif defined(__aarch64__)
constexpr int VECTOR_BYTES = 16, REGISTERS = 32;
#else
constexpr int VECTOR_BYTES = 16, REGISTERS = 16;
#endif

typedef float Floats __attribute__((vector_size(VECTOR_BYTES)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t Ints __attribute__((vector_size(VECTOR_BYTES)));
typedef int64_t Longs __attribute__((vector_size(VECTOR_BYTES)));
typedef float UnalignedFloats __attribute__((vector_size(VECTOR_BYTES), aligned(4)));
typedef double UnalignedDoubles __attribute__((vector_size(VECTOR_BYTES), aligned(8)));

template <class T> using Vector = std::conditional_t<sizeof(T) == 4, Floats, Doubles>;
template <class T> constexpr int WIDTH = VECTOR_BYTES / sizeof(T);
constexpr int LANES = WIDTH<float>;
template <int N> using Constant = std::integral_constant<int, N>;

template <class T> constexpr int vectorsFor(int size) { return (size + WIDTH<T> - 1) / WIDTH<T>; }
template <class T> constexpr int padded(int size) { return vectorsFor<T>(size) * WIDTH<T>; }

INLINE Floats load(const float* from) { return *reinterpret_cast<const UnalignedFloats*>(from); }
INLINE Doubles load(const double* from) { return *reinterpret_cast<const UnalignedDoubles*>(from); }
INLINE void store(float* to, Floats value) { *reinterpret_cast<UnalignedFloats*>(to) = value; }
INLINE void store(double* to, Doubles value) { *reinterpret_cast<UnalignedDoubles*>(to) = value; }
INLINE Floats splat(float value) { return value - Floats{}; }
INLINE Doubles splat(double value) { return value - Doubles{}; }

// multiplyAdd is a·b + c. The compiler may not fuse on its own, so every tile shape rounds alike.
// loadFirst reads only `count` values, from 0 to LANES, and leaves the other lanes 0.
// lanesAtLeast has a bit for each lane where a ≥ b.
#if defined(__AVX512F__)
INLINE Floats multiplyAdd(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
INLINE Doubles multiplyAdd(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
INLINE Floats loadFirst(const float* from, int count) {
  return _mm512_maskz_loadu_ps((1u << count) - 1, from);
}
INLINE unsigned lanesAtLeast(Floats a, Floats b) { return _mm512_cmp_ps_mask(a, b, _CMP_GE_OQ); }
#elif defined(__AVX2__)
INLINE Floats multiplyAdd(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
INLINE Doubles multiplyAdd(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
INLINE Floats loadFirst(const float* from, int count) {
  if (__builtin_constant_p(count) && count == LANES) return load(from);
  return _mm256_maskload_ps(from, __m256i(Ints{0, 1, 2, 3, 4, 5, 6, 7} < count));
}
INLINE unsigned lanesAtLeast(Floats a, Floats b) { return _mm256_movemask_ps(Floats(a >= b)); }
#else
#if defined(__aarch64__)
INLINE Floats multiplyAdd(Floats a, Floats b, Floats c) { return vfmaq_f32(c, a, b); }
INLINE Doubles multiplyAdd(Doubles a, Doubles b, Doubles c) { return vfmaq_f64(c, a, b); }
INLINE unsigned lanesAtLeast(Floats a, Floats b) { return vaddvq_s32((a >= b) & Ints{1, 2, 4, 8}); }
#else
template <class V> INLINE V multiplyAdd(V a, V b, V c) { return a * b + c; }
INLINE unsigned lanesAtLeast(Floats a, Floats b) { return _mm_movemask_ps(Floats(a >= b)); }
#endif
INLINE Floats loadFirst(const float* from, int count) {
  if (count == LANES) return load(from);
  return Floats{count > 0 ? from[0] : 0, count > 1 ? from[1] : 0, count > 2 ? from[2] : 0, 0};
}
#endif

template <class T> INLINE Vector<T> loadFirstAs(const float* from, int count) {
  const Floats values = loadFirst(from, count);
  if constexpr (std::is_same_v<T, float>) {
    return values;
  } else {
    Doubles widened;
    UNROLL for (int lane = 0; lane < WIDTH<double>; lane++) widened[lane] = values[lane];
    return widened;
  }
}

INLINE Floats squareRoot(Floats values) {
  for (int lane = 0; lane < LANES; lane++) values[lane] = __builtin_sqrtf(values[lane]);
  return values;
}

template <class V> constexpr int LANES_OF = VECTOR_BYTES / sizeof(V{}[0]);

template <class Pattern, class V, int... Lane>
INLINE V shuffle(V a, V b, std::integer_sequence<int, Lane...>) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, Pattern::source(Lane, sizeof...(Lane))...);
#else
  using Indices = std::conditional_t<sizeof...(Lane) == LANES, Ints, Longs>;
  return __builtin_shuffle(a, b, Indices{Pattern::source(Lane, sizeof...(Lane))...});
#endif
}

// Each lane takes the one that the pattern names, counting through a and then b.
template <class Pattern, class V> INLINE V shuffle(V a, V b) {
  return shuffle<Pattern>(a, b, std::make_integer_sequence<int, LANES_OF<V>>());
}

template <int By> struct Rotate {
  static constexpr int source(int lane, int width) { return (lane + By) % width; }
};

// Interleaves the low or high halves of every four lanes.
template <int High> struct Zip {
  static constexpr int source(int lane, int width) {
    return lane / 4 * 4 + 2 * High + lane % 4 / 2 + lane % 2 * width;
  }
};

// Interleaves the even or odd runs of `Run` lanes.
template <int Run, int Odd> struct Weave {
  static constexpr int source(int lane, int width) {
    return (lane & ~Run) + Odd * Run + (lane & Run ? width : 0);
  }
};

template <class V, int By = LANES_OF<V> / 2> INLINE auto sumLanes(V values) {
  if constexpr (By == 0)
    return +values[0];
  else
    return sumLanes<V, By / 2>(values + shuffle<Rotate<By>>(values, values));
}

template <int Run> INLINE void weaveRows(Floats* rows) {
  if constexpr (Run < LANES) {
    UNROLL for (int i = 0; i < LANES; i++) {
      if (i & Run) continue;
      const Floats even = shuffle<Weave<Run, 0>>(rows[i], rows[i + Run]);
      rows[i + Run] = shuffle<Weave<Run, 1>>(rows[i], rows[i + Run]);
      rows[i] = even;
    }
    weaveRows<2 * Run>(rows);
  }
}

INLINE void transpose(Floats (&rows)[LANES]) {
  UNROLL for (int i = 0; i < LANES; i += 4) {
    UNROLL for (int round = 0; round < 2; round++) {
      const Floats a = rows[i], b = rows[i + 1], c = rows[i + 2], d = rows[i + 3];
      rows[i] = shuffle<Zip<0>>(a, c);
      rows[i + 1] = shuffle<Zip<1>>(a, c);
      rows[i + 2] = shuffle<Zip<0>>(b, d);
      rows[i + 3] = shuffle<Zip<1>>(b, d);
    }
  }
  weaveRows<4>(rows);
}

// Lane i of the result is the sum of the lanes of rows[i]. The rows are spent.
template <int Run = LANES / 2> INLINE Floats sumEach(Floats (&rows)[LANES]) {
  if constexpr (Run == 0) {
    return rows[0];
  } else {
    UNROLL for (int i = 0; i < Run; i++) {
      rows[i] =
          shuffle<Weave<Run, 0>>(rows[i], rows[i + Run]) + shuffle<Weave<Run, 1>>(rows[i], rows[i + Run]);
    }
    return sumEach<Run / 2>(rows);
  }
}

// Treats subnormal numbers as 0 while it lives. Factors that decay to them would slow x86 a hundredfold.
class FlushSubnormals {
#if defined(__x86_64__)
  const unsigned saved = _mm_getcsr();

 public:
  FlushSubnormals() { _mm_setcsr(saved | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON); }
  ~FlushSubnormals() { _mm_setcsr(saved); }
#endif
};

}  // namespace ISA
