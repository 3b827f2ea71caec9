// Preloaded, this prints the one-sided components that a program asks Open MPI
// for. With GM_ONE_THREAD set, MPI grants only MPI_THREAD_SINGLE.

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  int (*init)(int *, char ***, int, int *) =
      dlsym(RTLD_NEXT, "MPI_Init_thread");
  const char *components = getenv("OMPI_MCA_osc");
  printf("osc: %s\n", components ? components : "unset");
  const int single = 0;
  return init(argc, argv, getenv("GM_ONE_THREAD") ? single : required,
              provided);
}
