//===- Windows.h - Opening and closing MPI's windows ------------*- C++ -*-===//
//
// Every window of the runtime is made here, so that each is private to the
// ranks of `world`, has the unified memory model, and is in one passive-target
// epoch for its whole life.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_WINDOWS_H
#define GM_RUNTIME_COMM_WINDOWS_H

#include <cstddef>
#include <mpi.h>

namespace gm::rt {

/// Collective: allocates `bytes` on this rank, and points `memory` at them.
/// Displacements in the window count bytes.
MPI_Win openWindow(size_t bytes, char *&memory);
/// Collective.
void closeWindow(MPI_Win &window);

/// Orders this rank's own loads and stores against one-sided access, in all
/// windows. Call it on both sides of a collective that acts as a barrier.
void synchronizeWindows();
/// A barrier after which every earlier access to a window is visible.
void fence();

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_WINDOWS_H
