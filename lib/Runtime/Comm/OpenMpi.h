//===- OpenMpi.h - What Open MPI needs --------------------------*- C++ -*-===//
//
// Under any other MPI these functions do nothing. The first two are settings
// without which one-sided access fails before version 5.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_OPENMPI_H
#define GM_RUNTIME_COMM_OPENMPI_H

namespace gm::rt {

/// Only the components `pt2pt` and `ucx` give one-sided access between Ethernet
/// hosts, and Debian's parameter file excludes both. If the parameter files do
/// that, this takes `pt2pt` off their list. Any other choice stays, as does
/// one in the environment or on mpirun's command line. Call it before
/// `MPI_Init`.
void allowOneSidedOverEthernet();

/// The component `rdma` keeps a window in a file of shared memory, which it
/// names after the host, the job and the number of the communicator. Disjoint
/// communicators can have the same number, so two teams that make a window at
/// the same moment map the same file. After this call, the files that this
/// process makes have its id in their names. Call it after `MPI_Init`.
void nameSharedMemoryByProcess();

/// While Open MPI finalises, it may unload a plugin that one of its own threads
/// is still running, which would fail a run whose results are complete.
void keepLibrariesLoaded();

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_OPENMPI_H
