//===- Depots.cpp - An application that calls procedures ------------------===//
//
// All ranks but the first form a team. It builds a grid of streets in memory,
// and asks how far the worst address is from each of several depots.
//
//===----------------------------------------------------------------------===//

#include "farthest.h"
#include "sssp.h"

#include <cinttypes>

constexpr gm::Id kSide = 20;

static gm::Id crossing(gm::Id x, gm::Id y) { return 100 * y + x; }

/// `*result` aborts on an error; the calls in the loop show how to handle one.
static void survey(MPI_Comm team) {
  int rank = 0, size = 0;
  MPI_Comm_rank(team, &rank);
  MPI_Comm_size(team, &size);

  // Each rank makes some of the rows. A block is 1 wide and 2.5 high.
  std::vector<gm::Edge> streets;
  std::vector<double> lengths;
  for (gm::Id y = rank; y < kSide; y += size) {
    for (gm::Id x = 0; x < kSide; ++x) {
      if (x + 1 < kSide) {
        streets.push_back({crossing(x, y), crossing(x + 1, y)});
        lengths.push_back(1);
      }
      if (y + 1 < kSide) {
        streets.push_back({crossing(x, y), crossing(x, y + 1)});
        lengths.push_back(2.5);
      }
    }
  }

  gm::Session session = *gm::Session::open(team);
  gm::Graph town = *gm::Graph::build(session, streets,
                                     {sssp::procedure, farthest::procedure},
                                     {.undirected = true});
  auto length = *gm::EdgeProperty<double>::create(town);
  auto distance = *gm::NodeProperty<double>::create(town);
  *length.set(lengths);

  for (gm::Id depot : {crossing(0, 0), crossing(50, 50), crossing(12, 8)}) {
    if (auto searched = sssp::run(town, depot, length, distance); !searched) {
      if (rank == 0)
        std::printf("depot %" PRId64 ": %s\n", depot,
                    searched.error().message.c_str());
      continue;
    }
    farthest::Results worst = *farthest::run(town, distance);
    std::vector<double> toHall = *distance.get({crossing(10, 10)});
    if (rank == 0)
      std::printf("depot %" PRId64 ": %g to the town hall, %g to %" PRId64 "\n",
                  depot, toHall[0], worst.returned, *worst.where);
  }
}

int main(int argc, char **argv) {
  gm::prepareEnvironment();
  MPI_Init(&argc, &argv);
  int rank = 0, size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);

  bool isInTeam = rank > 0 || size == 1;
  MPI_Comm team = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, isInTeam, rank, &team);
  if (isInTeam)
    survey(team);
  MPI_Comm_free(&team);
  MPI_Finalize();
}
