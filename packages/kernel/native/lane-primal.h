#pragma once
#include <vector>

#include "lane-systems.h"

namespace ISA {

// Long rows at modest ranks: forms each row's rank × rank system, and solves one in every lane.
class LanePrimalSolver {
 public:
  // Beyond this the systems together outgrow the cache.
  static constexpr int MAX_RANK = 128;

  LanePrimalSolver(const RowProblem& problem, Solutions& solutions)
      : problem(problem),
        solutions(solutions),
        rank(problem.source.rank),
        width(padded<float>(rank)),
        products(rank, problem.biased),
        spacing((products.length / LANES | 1) * LANES),
        start(products.length),
        formed(LANES * spacing),
        solved(size_t(LANES) * width),
        systems(rank),
        targets(rank),
        destinations(products.length) {
    if (problem.implicit) products.pack(problem.gram, start.data());
    std::fill_n(destinations.data(), products.length, &unused);
    for (int i = 0; i < rank; i++) {
      for (int j = 0; j <= i; j++) destinations[products.place(i, j)] = systems.row(i) + j;
      destinations[products.targetsAt + i] = &targets[i];
    }
    for (size_t at = 0; at < products.length; at += LANES) {
      if (std::count(&destinations[at], &destinations[at] + LANES, &unused) < LANES)
        usedVectors.push_back(at);
    }
  }

  void add(const Row& row) {
    addRow(problem, row, products, start.data(), &formed[batch.size() * spacing]);
    batch.push_back(row);
    if (batch.size() == LANES) finish();
  }

  __attribute__((noinline)) void finish() {
    if (batch.empty()) return;
    moveToLanes();
    Floats ridges = splat(1.0f);
    for (size_t lane = 0; lane < batch.size(); lane++) ridges[lane] = float(batch[lane].ridge);
    for (int i = 0; i < rank; i++) {
      systems.row(i)[i] += ridges;
      systems.x[i] = targets[i];
    }
    const unsigned sound = systems.solve(rank);

    Floats fits{}, squares{};
    for (int i = 0; i < rank; i++) {
      fits = multiplyAdd(systems.x[i], targets[i], fits);
      squares = multiplyAdd(systems.x[i], systems.x[i], squares);
    }
    lanesToRows(systems.x.data(), rank, solved.data());
    for (size_t lane = 0; lane < batch.size(); lane++) {
      solutions.writeOrReject(batch[lane], sound >> lane & 1, &solved[lane * width], fits[lane],
                              squares[lane]);
    }
    batch.clear();
  }

 private:
  const RowProblem& problem;
  Solutions& solutions;
  const int rank, width;
  OuterProducts<float> products;
  const size_t spacing;
  Buffer<float> start, formed, solved;
  LaneSystems systems;
  Buffer<Floats> targets;
  // Where each value of the packed form belongs in the lanes.
  Buffer<Floats*> destinations;
  Floats unused;
  std::vector<size_t> usedVectors;
  std::vector<Row> batch;

  void moveToLanes() {
    for (const size_t at : usedVectors) {
      Floats square[LANES];
      UNROLL for (int lane = 0; lane < LANES; lane++) square[lane] = load(&formed[lane * spacing + at]);
      transpose(square);
      UNROLL for (int i = 0; i < LANES; i++) * destinations[at + i] = square[i];
    }
  }
};

}  // namespace ISA
