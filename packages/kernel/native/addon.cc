// The Node-API entry. It keeps no state, so any number of threads may load and call it at once.
#include <sys/mman.h>
#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <new>
#include <vector>

#include "arguments.h"
#include "crc32.h"
#include "sparse-arguments.h"

namespace {

class Call {
 public:
  const napi_env env;
  const Kernel* kernel;

  Call(napi_env env, napi_callback_info info) : env(env) {
    size_t count = MAX_ARGUMENTS;
    void* data;
    check(napi_get_cb_info(env, info, &count, values, nullptr, &data));
    kernel = static_cast<const Kernel*>(data);
  }

  Argument argument(int index, const char* name) const { return {env, values[index], name}; }

  napi_value number(double value) const {
    napi_value result;
    check(napi_create_double(env, value, &result));
    return result;
  }

  template <class T> napi_value newArray(size_t length, T*& contents, bool shared = false) const {
    const napi_value buffer =
        construct(shared ? "SharedArrayBuffer" : "ArrayBuffer", number(double(length * sizeof(T))));
    const napi_value result = construct(ArrayType<T>::name, buffer);
    contents = Argument{env, result, "result"}.array<T>(length).values;
    return result;
  }

  napi_value newObject(std::initializer_list<std::pair<const char*, napi_value>> properties) const {
    napi_value result;
    check(napi_create_object(env, &result));
    for (const auto& [key, value] : properties) check(napi_set_named_property(env, result, key, value));
    return result;
  }

 private:
  static constexpr size_t MAX_ARGUMENTS = 5;
  napi_value values[MAX_ARGUMENTS];

  // JavaScript's constructors throw when memory runs out. Node-API's would end the process.
  napi_value construct(const char* type, napi_value argument) const {
    napi_value global, result;
    check(napi_get_global(env, &global));
    check(napi_new_instance(env, Argument{env, global, "globalThis"}[type].value, 1, &argument, &result));
    return result;
  }
};

napi_value gram(const Call& call) {
  const int rank = call.argument(1, "rank").rank();
  const Factors factors = call.argument(0, "factors").factors(rank);
  double* out;
  const napi_value result = call.newArray(rank * rank, out);
  call.kernel->gram(factors, out);
  return result;
}

napi_value decompose(const Call& call) {
  const int rank = call.argument(1, "rank").rank();
  const double* const gram = call.argument(0, "gram").array<double>(rank * rank).values;
  for (int at = 0; at < rank * rank; at++) {
    if (!std::isfinite(gram[at])) throw BadRange{"gram must hold only finite values"};
  }
  double *eigenvalues, *eigenvectors;
  const napi_value result = call.newObject({{"eigenvalues", call.newArray(rank, eigenvalues)},
                                            {"eigenvectors", call.newArray(rank * rank, eigenvectors)}});
  call.kernel->decompose(gram, rank, eigenvalues, eigenvectors);
  return result;
}

Solver readSolver(const std::string& name) {
  if (name == "exact") return Solver::exact;
  if (name == "cg") return Solver::cg;
  if (name == "nonnegative") return Solver::nonnegative;
  throw BadType{"solver must be exact, cg or nonnegative"};
}

void readImplicit(const Argument& implicit, RowProblem& problem) {
  const int rank = problem.source.rank;
  if (problem.biased) throw BadType{"biasMean is only for explicit ratings"};
  problem.implicit = true;
  problem.alpha = implicit["alpha"].number(0);
  problem.gram = implicit["gram"].array<double>(rank * rank).values;
  const Argument spectrum = implicit["spectrum"];
  if (!spectrum.isPresent()) return;
  problem.eigenvalues = spectrum["eigenvalues"].array<double>(rank).values;
  problem.eigenvectors = spectrum["eigenvectors"].array<double>(rank * rank).values;
}

napi_value solveRows(const Call& call) {
  const Argument given = call.argument(0, "problem");
  RowProblem problem{};
  problem.source = given["source"].factors(given["rank"].rank());
  const auto offsets = given["offsets"].array<int32_t>(), columns = given["columns"].array<int32_t>();
  problem.rows = checkSparseRows(offsets, columns);
  columns.checkIndices(offsets.values[0], offsets.values[problem.rows.count], 0, problem.source.count - 1);
  problem.ratings = given["values"].array<float>(columns.length).values;
  const auto out = call.argument(1, "out").array<float>(size_t(problem.rows.count) * problem.source.rank);
  if (const Argument previous = given["previous"]; previous.isPresent()) {
    problem.previous = previous.array<float>(out.length).values;
  }
  problem.regParam = given["regParam"].number(0);
  problem.regOffset = given["regOffset"].number(0);
  problem.regExponent = given["regExponent"].number();
  const Argument sourceCount = given["sourceCount"];
  problem.sourceCount = sourceCount.isPresent() ? sourceCount.number(0) : problem.source.count;
  problem.solver = readSolver(given["solver"].text());
  if (const Argument biasMean = given["biasMean"]; biasMean.isPresent()) {
    problem.biased = true;
    problem.biasMean = biasMean.number();
  }
  if (const Argument implicit = given["implicit"]; implicit.isPresent()) readImplicit(implicit, problem);
  // Writing there would change indices after they have been checked.
  if (out.overlaps(offsets) || out.overlaps(columns))
    throw BadRange{"out must not overlap offsets or columns"};

  const SolveSummary summary = call.kernel->solveRows(problem, out.values);
  return call.newObject({{"loss", call.number(summary.loss)},
                         {"penalty", call.number(summary.penalty)},
                         {"singularRows", call.number(summary.singularRows)},
                         {"overflowRow", call.number(summary.overflowRow)}});
}

napi_value dots(const Call& call) {
  const int rank = call.argument(4, "rank").rank();
  const Factors left = call.argument(0, "left").factors(rank),
                right = call.argument(2, "right").factors(rank);
  const auto leftRows = call.argument(1, "leftRows").array<int32_t>();
  const auto rightRows = call.argument(3, "rightRows").array<int32_t>(leftRows.length);
  leftRows.checkIndices(0, leftRows.length, -1, left.count - 1);
  rightRows.checkIndices(0, rightRows.length, -1, right.count - 1);
  float* out;
  const napi_value result = call.newArray(leftRows.count(), out);
  call.kernel->dots(left, leftRows.values, right, rightRows.values, leftRows.count(), out);
  return result;
}

size_t panelsLength(size_t candidates, int rank) {
  return (candidates + PANEL_WIDTH - 1) / PANEL_WIDTH * PANEL_WIDTH * rank;
}

void adviseHugePages([[maybe_unused]] float* values, [[maybe_unused]] size_t length) {
#if defined(MADV_HUGEPAGE)
  constexpr uintptr_t HUGE_PAGE = 2 << 20;
  const uintptr_t start = (uintptr_t(values) + HUGE_PAGE - 1) & -HUGE_PAGE;
  const uintptr_t end = uintptr_t(values + length) & -HUGE_PAGE;
  if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
#endif
}

napi_value indexCandidates(const Call& call) {
  const Factors factors = call.argument(0, "factors").factors(call.argument(1, "rank").rank());
  const Argument filter = call.argument(2, "allowed");
  const uint8_t* const allowed = filter.isPresent() ? filter.array<uint8_t>(factors.count).values : nullptr;
  std::vector<int32_t> rows;
  for (int row = 0; row < factors.count; row++) {
    if (!allowed || allowed[row]) rows.push_back(row);
  }
  const size_t length = panelsLength(rows.size(), factors.rank);
  int32_t* order;
  float *norms, *panels;
  const napi_value result = call.newObject({{"order", call.newArray(rows.size(), order, true)},
                                            {"norms", call.newArray(rows.size(), norms, true)},
                                            {"panels", call.newArray(length, panels, true)}});
  adviseHugePages(panels, length);
  std::copy(rows.begin(), rows.end(), order);
  call.kernel->indexCandidates(factors, int(rows.size()), order, norms, panels);
  return result;
}

SparseRows readExclusions(const Argument& exclude, int queryCount) {
  const auto offsets = exclude["offsets"].array<int32_t>(size_t(queryCount) + 1);
  const auto columns = exclude["columns"].array<int32_t>();
  const SparseRows rows = checkSparseRows(offsets, columns);
  for (int query = 0; query < queryCount; query++) {
    for (size_t at = size_t(rows.offsets[query]) + 1; at < size_t(rows.offsets[query + 1]); at++) {
      columns.checkIndex(at, rows.columns[at - 1], INT32_MAX);
    }
  }
  return rows;
}

napi_value topK(const Call& call) {
  const Argument given = call.argument(0, "search");
  TopKSearch search{};
  search.queries = given["queries"].factors(given["rank"].rank());
  search.k = given["k"].integer(0, INT32_MAX / std::max(search.queries.count, 1));
  const Argument candidates = given["candidates"];
  const auto order = candidates["order"].array<int32_t>();
  search.order = order.values;
  search.candidateCount = order.count();
  search.norms = candidates["norms"].array<float>(order.length).values;
  search.panels = candidates["panels"].array<float>(panelsLength(order.length, search.queries.rank)).values;
  if (const Argument exclude = given["exclude"]; exclude.isPresent()) {
    search.exclude = readExclusions(exclude, search.queries.count);
  }
  if (const Argument mask = given["allowed"]; mask.isPresent()) {
    const auto allowed = mask.array<uint8_t>();
    search.isMasked = true;
    search.allowed = allowed.values;
    search.allowedCount = allowed.length;
  }
  const size_t places = size_t(search.queries.count) * search.k;
  int32_t* rows;
  float* scores;
  const napi_value result =
      call.newObject({{"rows", call.newArray(places, rows)}, {"scores", call.newArray(places, scores)}});
  call.kernel->topK(search, rows, scores);
  return result;
}

napi_value sparseTopK(const Call& call) {
  const SparseSearch search = readSparseSearch(call.argument(0, "search"));
  const size_t places = size_t(search.queries.count) * search.k;
  const size_t extras = search.extra.offsets ? search.extra.end() - search.extra.offsets[0] : 0;
  int32_t* rows;
  float *scores, *extraScores;
  const napi_value result = call.newObject({{"rows", call.newArray(places, rows)},
                                            {"scores", call.newArray(places, scores)},
                                            {"extraScores", call.newArray(extras, extraScores)}});
  if (call.kernel->sparseTopK(search, rows, scores, extraScores)) return result;
  throw BadRange{"each row of the index must ascend, from 0 to less than its width"};
}

napi_value prepareForGathers(const Call& call) {
  const Array<float> array = call.argument(0, "array").array<float>();
  adviseHugePages(array.values, array.length);
  return call.number(-uintptr_t(array.values) % 64);
}

napi_value returnFreeMemory(const Call&) {
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
  return nullptr;
}

#if defined(__x86_64__)
napi_value addToChecksums(const Call& call) {
  const auto sums = call.argument(0, "sums").array<int32_t>();
  const auto bytes = call.argument(1, "bytes").array<uint8_t>();
  const size_t offset = size_t(std::min(call.argument(2, "offset").number(0), 0x1p53)),
               pageBytes = size_t(std::min(call.argument(3, "pageBytes").number(1), 0x1p53));
  if (bytes.length > 0 && (offset + bytes.length - 1) / pageBytes >= sums.length)
    throw BadRange{"bytes must lie within the pages of sums"};
  for (size_t at = 0, count; at < bytes.length; at += count) {
    int32_t& sum = sums.values[(offset + at) / pageBytes];
    count = std::min(pageBytes - (offset + at) % pageBytes, bytes.length - at);
    sum = int32_t(crc::update(uint32_t(sum), bytes.values + at, count));
  }
  return nullptr;
}
#endif

napi_value skipGram(const Call& call) {
  const Argument given = call.argument(0, "batch");
  const int rank = given["rank"].rank();
  const auto vectors = given["vectors"].array<float>(), nodes = given["nodes"].array<float>();
  const auto offsets = given["paths"]["offsets"].array<int32_t>(),
             steps = given["paths"]["columns"].array<int32_t>();
  const auto words = given["words"].array<int32_t>(),
             contexts = given["contexts"].array<int32_t>(words.length);
  const float rate = float(given["rate"].number(0));
  const SparseRows paths = checkSparseRows(offsets, steps);
  for (int word = 0; word < paths.count; word++) {
    if (paths.offsets[word + 1] - paths.offsets[word] > MAX_PATH_STEPS) throw BadRange{"a path is too long"};
  }
  steps.checkIndices(0, steps.length, 0, 2 * (nodes.count() / rank) - 1);
  words.checkIndices(0, words.length, 0, paths.count - 1);
  contexts.checkIndices(0, contexts.length, 0, vectors.count() / rank - 1);
  for (const auto& indices : {offsets, steps, words, contexts}) {
    if (vectors.overlaps(indices) || nodes.overlaps(indices))
      throw BadRange{"vectors and nodes must not overlap indices"};
  }
  call.kernel->skipGram(
      {vectors.values, nodes.values, rank, paths, words.values, contexts.values, words.count(), rate});
  return nullptr;
}

template <napi_value (*Function)(const Call&)> napi_value guarded(napi_env env, napi_callback_info info) {
  try {
    return Function(Call(env, info));
  } catch (const BadType& error) {
    napi_throw_type_error(env, nullptr, error.message.c_str());
  } catch (const BadRange& error) {
    napi_throw_range_error(env, nullptr, error.message.c_str());
  } catch (const std::bad_alloc&) {
    napi_throw_range_error(env, nullptr,
                           "The kernel ran out of memory. Lower the rank or the number of threads.");
  } catch (const CallFailed&) {
    // This does nothing if an exception is pending.
    napi_throw_error(env, nullptr, "A Node-API call failed in the kernel");
  }
  return nullptr;
}

// Fastest first.
std::vector<const Kernel*> supportedKernels() {
  std::vector<const Kernel*> kernels;
#if defined(__x86_64__)
  const bool hasAvx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (hasAvx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    kernels.push_back(&avx512::kernel);
  }
  if (hasAvx2) kernels.push_back(&avx2::kernel);
#endif
  kernels.push_back(&baseline::kernel);
  return kernels;
}

napi_value describe(napi_env env, const Kernel* kernel) {
  napi_value result, name;
  check(napi_create_object(env, &result));
  check(napi_create_string_utf8(env, kernel->name, NAPI_AUTO_LENGTH, &name));
  check(napi_set_named_property(env, result, "name", name));
  const std::pair<const char*, napi_callback> methods[] = {{"gram", guarded<gram>},
                                                           {"decompose", guarded<decompose>},
                                                           {"solveRows", guarded<solveRows>},
                                                           {"dots", guarded<dots>},
                                                           {"indexCandidates", guarded<indexCandidates>},
                                                           {"topK", guarded<topK>},
                                                           {"sparseTopK", guarded<sparseTopK>},
                                                           {"skipGram", guarded<skipGram>}};
  for (const auto& [key, callback] : methods) {
    napi_value function;
    check(napi_create_function(env, key, NAPI_AUTO_LENGTH, callback, const_cast<Kernel*>(kernel), &function));
    check(napi_set_named_property(env, result, key, function));
  }
  return result;
}

}  // namespace

NAPI_MODULE_INIT() {
  try {
    napi_value kernels;
    check(napi_create_array(env, &kernels));
    uint32_t count = 0;
    for (const Kernel* kernel : supportedKernels())
      check(napi_set_element(env, kernels, count++, describe(env, kernel)));
    check(napi_set_named_property(env, exports, "kernels", kernels));
    std::vector<std::pair<const char*, napi_callback>> functions = {
        {"prepareForGathers", guarded<prepareForGathers>}, {"returnFreeMemory", guarded<returnFreeMemory>}};
#if defined(__x86_64__)
    if (__builtin_cpu_supports("pclmul")) functions.push_back({"addToChecksums", guarded<addToChecksums>});
#endif
    for (const auto& [key, callback] : functions) {
      napi_value function;
      check(napi_create_function(env, key, NAPI_AUTO_LENGTH, callback, nullptr, &function));
      check(napi_set_named_property(env, exports, key, function));
    }
    return exports;
  } catch (const CallFailed&) {
    return nullptr;
  }
}
