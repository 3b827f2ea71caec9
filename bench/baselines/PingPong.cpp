//===- PingPong.cpp - What a message costs between two ranks --------------===//
//
// Prints the seconds of an exchange of one byte each way, and of a long one.
//
//===----------------------------------------------------------------------===//

#include <algorithm>
#include <cstdio>
#include <mpi.h>
#include <vector>

int main(int argc, char **argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  for (int bytes : {1, 1 << 20}) {
    std::vector<char> sent(bytes), received(bytes);
    std::vector<double> seconds(501);
    for (double &taken : seconds) {
      double start = MPI_Wtime();
      MPI_Sendrecv(sent.data(), bytes, MPI_BYTE, 1 - rank, 0, received.data(),
                   bytes, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD,
                   MPI_STATUS_IGNORE);
      taken = MPI_Wtime() - start;
    }
    std::ranges::sort(seconds);
    if (rank == 0)
      std::printf("%d %.9f\n", bytes, seconds[seconds.size() / 2]);
  }
  MPI_Finalize();
}
