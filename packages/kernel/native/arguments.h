// Reads JavaScript values, with the checks and the messages of ../src/checks.ts.
#pragma once
#include <node_api.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdio>
#include <string>

#include "kernel.h"

struct BadType {
  std::string message;
};
struct BadRange {
  std::string message;
};
// A Node-API call failed, and has usually left an exception pending.
struct CallFailed {};

inline void check(napi_status status) {
  if (status != napi_ok) throw CallFailed();
}

template <class... Values> std::string format(const char* pattern, Values... values) {
  char text[200];
  std::snprintf(text, sizeof text, pattern, values...);
  return text;
}

template <class T> struct ArrayType;
template <> struct ArrayType<float> {
  static constexpr auto id = napi_float32_array;
  static constexpr auto name = "Float32Array";
};
template <> struct ArrayType<double> {
  static constexpr auto id = napi_float64_array;
  static constexpr auto name = "Float64Array";
};
template <> struct ArrayType<int32_t> {
  static constexpr auto id = napi_int32_array;
  static constexpr auto name = "Int32Array";
};
template <> struct ArrayType<uint8_t> {
  static constexpr auto id = napi_uint8_array;
  static constexpr auto name = "Uint8Array";
};

template <class T> struct Array {
  const char* name;
  T* values;
  size_t length;

  // Rows and entries are counted in 32 bits.
  int count(size_t valuesEach = 1) const {
    if (length / valuesEach > INT32_MAX) throw BadRange{format("%s has too many values: %zu", name, length)};
    return int(length / valuesEach);
  }

  template <class Other> bool overlaps(const Array<Other>& other) const {
    return std::max(uintptr_t(values), uintptr_t(other.values)) <
           std::min(uintptr_t(values + length), uintptr_t(other.values + other.length));
  }

  void checkIndex(size_t at, int least, int most) const {
    if (values[at] >= least && values[at] <= most) return;
    throw BadRange{format("%s[%zu] is %d, but must be from %d to %d", name, at, values[at], least, most)};
  }

  void checkIndices(size_t first, size_t end, int least, int most) const {
    // A loop with no exit becomes vector code.
    int outside = 0;
    for (size_t at = first; at < end; at++) outside |= (values[at] < least) | (values[at] > most);
    for (size_t at = first; outside && at < end; at++) checkIndex(at, least, most);
  }
};

struct Argument {
  napi_env env;
  napi_value value;
  const char* name;

  bool isPresent() const { return type() != napi_undefined; }

  Argument operator[](const char* key) const {
    if (type() != napi_object) throw BadType{format("%s must be an object", name)};
    napi_value property;
    check(napi_get_named_property(env, value, key, &property));
    return {env, property, key};
  }

  double number(double least = -DBL_MAX) const {
    double found;
    if (napi_get_value_double(env, value, &found) != napi_ok)
      throw BadType{format("%s must be a number", name)};
    if (!std::isfinite(found)) throw BadRange{format("%s is %s, but must be finite", name, shown().c_str())};
    if (found < least)
      throw BadRange{format("%s is %s, but must be at least %g", name, shown().c_str(), least)};
    return found;
  }

  int integer(int least, int most) const {
    const double found = number();
    if (found == std::floor(found) && found >= least && found <= most) return int(found);
    throw BadRange{
        format("%s is %s, but must be a whole number from %d to %d", name, shown().c_str(), least, most)};
  }

  int rank() const { return integer(1, MAX_RANK); }

  // Empty unless it is a string.
  std::string text() const { return textOf(value); }

  template <class T> Array<T> array() const {
    napi_typedarray_type id;
    size_t length;
    void* values;
    if (napi_get_typedarray_info(env, value, &id, &length, &values, nullptr, nullptr) != napi_ok ||
        id != ArrayType<T>::id) {
      throw BadType{format("%s must be of type %s", name, ArrayType<T>::name)};
    }
    return {name, static_cast<T*>(values), length};
  }

  template <class T> Array<T> array(size_t length) const {
    const Array<T> found = array<T>();
    if (found.length == length) return found;
    throw BadRange{format("%s has %zu values, but must have %zu", name, found.length, length)};
  }

  Factors factors(int rank) const {
    const Array<float> found = array<float>();
    if (found.length % rank == 0) return {found.values, found.count(rank), rank};
    throw BadRange{format("%s has %zu values, which is not a multiple of rank %d", name, found.length, rank)};
  }

 private:
  napi_valuetype type() const {
    napi_valuetype found;
    check(napi_typeof(env, value, &found));
    return found;
  }

  std::string textOf(napi_value string) const {
    char found[40];
    size_t length;
    if (napi_get_value_string_utf8(env, string, found, sizeof found, &length) != napi_ok) return "";
    return std::string(found, length);
  }

  std::string shown() const {
    napi_value string;
    check(napi_coerce_to_string(env, value, &string));
    return textOf(string);
  }
};

inline SparseRows checkSparseRows(const Array<int32_t>& offsets, const Array<int32_t>& columns) {
  if (offsets.length == 0) throw BadRange{"offsets must have at least one value"};
  const int entries = columns.count();
  for (size_t row = 0; row < offsets.length; row++)
    offsets.checkIndex(row, row ? offsets.values[row - 1] : 0, entries);
  return {offsets.values, columns.values, offsets.count() - 1};
}
