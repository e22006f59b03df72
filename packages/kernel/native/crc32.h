// zlib's CRC-32 by carry-less multiplication, which is several times as fast as the tables in Node's own.
#pragma once
#if defined(__x86_64__)
#include <immintrin.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace crc {

// Multiplies a polynomial by x^bits, modulo that of the CRC. The highest bit holds the lowest power.
constexpr uint32_t shifted(uint32_t value, int bits) {
  for (int bit = 0; bit < bits; bit++) value = (value >> 1) ^ (value & 1 ? 0xEDB88320 : 0);
  return value;
}

constexpr std::array<uint32_t, 256> BYTE_TABLE = [] {
  std::array<uint32_t, 256> table{};
  for (uint32_t byte = 0; byte < 256; byte++) table[byte] = shifted(byte, 8);
  return table;
}();

inline uint32_t overBytes(uint32_t state, const uint8_t* bytes, size_t count) {
  for (size_t at = 0; at < count; at++) state = (state >> 8) ^ BYTE_TABLE[(state ^ bytes[at]) & 255];
  return state;
}

inline __m128i load(const uint8_t* bytes) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes)); }

// Moves 16 bytes on by `Bits`, which leaves the remainder as it was, and adds the bytes that stand there.
template <int Bits> __attribute__((target("pclmul"))) inline __m128i fold(__m128i value, __m128i there) {
  constexpr int64_t low = int64_t(shifted(1u << 31, Bits + 32)) << 1,
                    high = int64_t(shifted(1u << 31, Bits - 32)) << 1;
  const __m128i powers = _mm_set_epi64x(high, low);
  return _mm_clmulepi64_si128(value, powers, 0x00) ^ _mm_clmulepi64_si128(value, powers, 0x11) ^ there;
}

__attribute__((target("pclmul"))) inline uint32_t update(uint32_t sum, const uint8_t* bytes, size_t count) {
  if (count < 64) return ~overBytes(~sum, bytes, count);
  __m128i lanes[4] = {load(bytes) ^ _mm_cvtsi32_si128(int(~sum)), load(bytes + 16), load(bytes + 32),
                      load(bytes + 48)};
  size_t at = 64;
  for (; at + 64 <= count; at += 64) {
    for (int lane = 0; lane < 4; lane++) lanes[lane] = fold<512>(lanes[lane], load(bytes + at + 16 * lane));
  }
  __m128i last = fold<128>(fold<128>(fold<128>(lanes[0], lanes[1]), lanes[2]), lanes[3]);
  for (; at + 16 <= count; at += 16) last = fold<128>(last, load(bytes + at));
  return ~overBytes(overBytes(0, reinterpret_cast<const uint8_t*>(&last), 16), bytes + at, count - at);
}

}  // namespace crc
#endif
