//===- TeamsTest.cpp - Teams on disjoint communicators --------------------===//
//
// Pairs of ranks make their windows at the same moment, many times over. What a
// rank then reads must have come from its own partner.
//
//===----------------------------------------------------------------------===//

#include "Runtime/OneSided/Window.h"

#include <gtest/gtest.h>

using namespace gm::rt;

namespace {
class Teams : public testing::Test {
protected:
  void SetUp() override {
    job = std::exchange(world, {});
    MPI_Comm pair = MPI_COMM_NULL;
    MPI_Comm_split(job.comm, job.rank / 2, job.rank, &pair);
    joinWorld(pair);
    MPI_Comm_free(&pair);
  }
  void TearDown() override {
    MPI_Comm_free(&world.comm);
    world = job;
  }

  static constexpr int kRounds = 100;
  World job;
};
} // namespace

TEST_F(Teams, HaveTheirOwnWindows) {
  for (int round = 0; round < kRounds; ++round) {
    MPI_Barrier(job.comm);
    Window window(sizeOf(GM_INT));
    storeWord(GM_INT, window.data(), 0, job.rank);
    fence();
    MPI_Barrier(job.comm);
    EXPECT_EQ(window.load(GM_INT, 1 - world.rank, 0), job.rank ^ 1);
    fence();
  }
}

TEST_F(Teams, HaveTheirOwnMailboxes) {
  for (int round = 0; round < kRounds; ++round) {
    MPI_Barrier(job.comm);
    openMailboxes();
    int sent = job.rank, received = -1;
    Transfer send{1 - world.rank, &sent, sizeof(int)};
    Transfer receive{1 - world.rank, &received, sizeof(int)};
    gm::rt::exchange({&send, 1}, {&receive, 1});
    EXPECT_EQ(received, job.rank ^ 1);
    closeMailboxes();
  }
}
