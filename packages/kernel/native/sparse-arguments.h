// Reads a sparse search, with the checks of ../src/portable/sparse-top.ts.
#pragma once
#include "arguments.h"

inline SparseRows readQueryLists(const Argument& lists, int queryCount) {
  if (!lists.isPresent()) return {};
  const auto offsets = lists["offsets"].array<int32_t>(size_t(queryCount) + 1);
  return checkSparseRows(offsets, lists["columns"].array<int32_t>());
}

// Of the index, which may be vast, only the rows in use are checked.
inline SparseSearch readSparseSearch(const Argument& given) {
  SparseSearch search{};
  const Argument queries = given["queries"];
  const auto starts = queries["offsets"].array<int32_t>(), terms = queries["columns"].array<int32_t>();
  search.queries = checkSparseRows(starts, terms);
  const int count = search.queries.count;
  search.queryValues = queries["values"].array<float>(terms.length).values;
  search.k = given["k"].integer(0, INT32_MAX / std::max(count, 1));

  const Argument index = given["index"];
  const auto offsets = index["offsets"].array<int32_t>(), columns = index["columns"].array<int32_t>();
  search.index = {offsets.values, columns.values, offsets.count() - 1};
  search.indexValues = index["values"].array<float>(columns.length).values;
  search.width = given["width"].integer(0, INT32_MAX);
  for (int at = starts.values[0]; at < search.queries.end(); at++) {
    terms.checkIndex(at, 0, search.index.count - 1);
    const int term = terms.values[at];
    offsets.checkIndex(term, 0, columns.count());
    offsets.checkIndex(term + 1, offsets.values[term], columns.count());
  }
  if (const Argument allowed = given["allowed"]; allowed.isPresent())
    search.allowed = allowed.array<uint8_t>(search.width).values;
  if (const Argument least = given["minMatches"]; least.isPresent())
    search.minMatches = least.array<int32_t>(count).values;
  search.exclude = readQueryLists(given["exclude"], count);
  search.extra = readQueryLists(given["extra"], count);
  return search;
}
