//===- Windows.cpp - Opening and closing MPI's windows --------------------===//

#include "gm/Runtime/Comm/Windows.h"

#include "OpenMpi.h"
#include "gm/Runtime/Comm/Comm.h"

namespace gm::rt {

static std::vector<MPI_Win> openWindows;

/// Whether other ranks of the job may be making windows of their own.
static bool isPartOfJob() {
  int relation = MPI_UNEQUAL;
  MPI_Comm_compare(world.comm, MPI_COMM_WORLD, &relation);
  return relation == MPI_UNEQUAL;
}

MPI_Win openWindow(size_t bytes, char *&memory) {
  meetFailures();
  if (isPartOfJob())
    nameSharedMemoryByProcess();
  MPI_Win window = MPI_WIN_NULL;
  MPI_Comm_set_errhandler(world.comm, MPI_ERRORS_RETURN);
  int status =
      MPI_Win_allocate(static_cast<MPI_Aint>(bytes), 1, MPI_INFO_NULL,
                       world.comm, static_cast<void *>(&memory), &window);
  MPI_Comm_set_errhandler(world.comm, MPI_ERRORS_ARE_FATAL);
  if (status != MPI_SUCCESS)
    abortRun("error: MPI could not allocate a window for one-sided access; "
             "check the free shared memory, and that the 'osc' setting allows "
             "a component for this network (between Ethernet hosts, pt2pt in "
             "Open MPI 4 and rdma in Open MPI 5)");
  int *model = nullptr, hasModel = 0;
  MPI_Win_get_attr(window, MPI_WIN_MODEL, static_cast<void *>(&model),
                   &hasModel);
  if (!hasModel || *model != MPI_WIN_UNIFIED)
    abortRun("error: one-sided access needs MPI's unified memory model, which "
             "this MPI does not offer");
  MPI_Win_lock_all(MPI_MODE_NOCHECK, window);
  openWindows.push_back(window);
  return window;
}

void closeWindow(MPI_Win &window) {
  std::erase(openWindows, window);
  MPI_Win_unlock_all(window);
  MPI_Win_free(&window);
}

void synchronizeWindows() {
  for (MPI_Win window : openWindows)
    MPI_Win_sync(window);
}

void fence() {
  synchronizeWindows();
  barrier();
  synchronizeWindows();
}

} // namespace gm::rt
