//===- MPIHarness.h - The harness on several ranks ------------------------===//

#ifndef GM_BENCH_MPIHARNESS_H
#define GM_BENCH_MPIHARNESS_H

#include "Harness.h"

#include <mpi.h>

namespace bench {

struct World {
  World() {
    MPI_Init(nullptr, nullptr);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
  }
  ~World() { MPI_Finalize(); }

  /// Reports the slowest rank's time, and returns it.
  double report(const char *what, const Stopwatch &watch) const {
    double seconds = watch.seconds();
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX,
                  MPI_COMM_WORLD);
    if (rank == 0)
      bench::report(what, seconds);
    return seconds;
  }

  /// `kernel` returns the values of this rank's block.
  template <class Kernel>
  void measure(const Options &options, Kernel kernel) const {
    decltype(kernel()) values;
    double spent = 0;
    for (int run = 0; run < options.repeat && spent < enoughSeconds; ++run) {
      Stopwatch watch;
      values = kernel();
      spent += report("run", watch);
    }
    for (int turn = 0; turn < size; ++turn) {
      if (turn == rank)
        writeAnswer(options.answer, toAnswer(values), /*append=*/turn > 0);
      MPI_Barrier(MPI_COMM_WORLD);
    }
  }

  int rank = 0, size = 1;
};

} // namespace bench

#endif // GM_BENCH_MPIHARNESS_H
