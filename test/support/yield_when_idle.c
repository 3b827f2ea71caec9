// Preloaded under MPICH, this makes a waiting rank give its core up, as
// mpi_yield_when_idle does for Open MPI. With more ranks than cores, each
// one-sided access would otherwise take a time slice.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <sched.h>

unsigned ucp_worker_progress(void *worker) {
  static unsigned (*progress)(void *);
  if (!progress)
    progress = dlsym(RTLD_NEXT, "ucp_worker_progress");
  unsigned events = progress(worker);
  if (events == 0)
    sched_yield();
  return events;
}
