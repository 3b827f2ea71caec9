//===- Regions.cpp - Parallel and solo regions, and random streams --------===//
//
// Random numbers are SplitMix64 (Steele, Lea and Flood, 2014). Sequential code
// has one state, which all ranks advance alike. A parallel loop draws one seed
// from it, and each iteration hashes that with its key, so no stream depends on
// which rank runs the iteration.
//
//===----------------------------------------------------------------------===//

#include "../OneSided/Cache.h"
#include "../OneSided/Pages.h"

#include "gm/Runtime/Comm/Context.h"
#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Graph/KeyMap.h"

using namespace gm::rt;

std::FILE *gm::rt::printOutput = stdout;

static constinit thread_local uint64_t randomState;
static uint64_t sequentialState, loopSeed;

static uint64_t nextRandom() {
  return mixBits(randomState += 0x9e3779b97f4a7c15);
}

void gm::rt::beginRun(uint64_t seed, std::FILE *output) {
  randomState = mixBits(seed);
  printOutput = output;
  // A run that failed may have ended anywhere.
  closePages(/*writesBack=*/false);
  gm_postponed();
  context = Context::Replicated;
  endCacheEpoch();
}

uint64_t &gm::rt::sequentialRandomState() { return randomState; }

double gm_uniform() {
  return static_cast<double>(nextRandom() >> 11) * 0x1p-53;
}

int64_t gm_random(int64_t bound) {
  if (bound <= 0)
    return -1;
  return static_cast<int64_t>(static_cast<__uint128_t>(nextRandom()) * bound >>
                              64);
}

void gm_parallel_begin(int32_t draws) {
  context = Context::Parallel;
  if (draws)
    loopSeed = nextRandom();
  sequentialState = randomState;
}

void gm_iteration(int64_t key) {
  currentIteration = key;
  randomState = mixBits(loopSeed + mixBits(key));
}

int64_t gm_block_start(int64_t end, int32_t ahead) {
  return static_cast<int64_t>(
      static_cast<__int128_t>(std::max<int64_t>(end, 0)) *
      (world.rank + ahead) / world.size);
}

void gm_parallel_end() {
  context = Context::Replicated;
  randomState = sequentialState;
  endCacheEpoch();
}

int32_t gm_solo_begin() {
  context = Context::Solo;
  return world.rank == 0;
}

void gm_solo_end(gm_word *results, int32_t count) {
  closePages(/*writesBack=*/true);
  context = Context::Replicated;
  endCacheEpoch();
  static std::vector<gm_word> words;
  words.assign(results, results + count);
  words.push_back(static_cast<gm_word>(randomState));
  synchronizeWindows();
  broadcastBytes(words.data(), words.size() * sizeof(gm_word), 0);
  synchronizeWindows();
  std::copy_n(words.begin(), count, results);
  randomState = words.back();
}
