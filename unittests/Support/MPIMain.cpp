//===- MPIMain.cpp - The main of unit tests that run on several ranks -----===//
//
// Every rank runs every test, so a test may call collectives. It should check
// with EXPECT, not ASSERT: a rank that leaves early keeps the others waiting.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Comm/Comm.h"

#include <gtest/gtest.h>

using gm::rt::world;

namespace {
/// Stands in for the usual report on all ranks but the first.
class FailurePrinter : public testing::EmptyTestEventListener {
  void OnTestPartResult(const testing::TestPartResult &result) override {
    if (result.failed())
      std::cerr << "rank " << world.rank << ": " << result;
  }
};
} // namespace

int main(int argc, char **argv) {
  gm::rt::startWorld(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  if (world.rank != 0) {
    auto &listeners = testing::UnitTest::GetInstance()->listeners();
    delete listeners.Release(listeners.default_result_printer());
    listeners.Append(new FailurePrinter);
  }
  int64_t status = gm::rt::allReduce(RUN_ALL_TESTS(), MPI_MAX);
  gm::rt::stopWorld();
  return static_cast<int>(status);
}
