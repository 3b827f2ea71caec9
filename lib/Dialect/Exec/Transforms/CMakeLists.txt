gm_add_compiler_library(GMExecTransforms
  Kernel.cpp OverlapExchanges.cpp PackFlags.cpp PlaceCheckpoints.cpp
  PrefetchNeighbors.cpp PrefetchRows.cpp QueueLazily.cpp ShareRows.cpp
  ThreadLoops.cpp TileGathers.cpp VersionKernels.cpp
  LINK GMExecDialect)
