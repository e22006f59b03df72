// Compiled once for each instruction set, with ISA defined as its name.
#include "kernel.h"

#include "candidate-index.h"
#include "decompose.h"
#include "dots.h"
#include "gram.h"
#include "skip-gram.h"
#include "solve-rows.h"
#include "sparse-top.h"
#include "top-k.h"

#define QUOTE(name) #name
#define KERNEL_NAME(isa) "native-" QUOTE(isa)

const Kernel ISA::kernel = {KERNEL_NAME(ISA), gram, decompose,  solveRows, dots,
                            indexCandidates,  topK, sparseTopK, skipGram};
