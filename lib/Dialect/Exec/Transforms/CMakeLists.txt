gm_add_compiler_library(GMExecTransforms
  OverlapExchanges.cpp PackFlags.cpp PlaceCheckpoints.cpp
  PrefetchNeighbors.cpp PrefetchRows.cpp QueueLazily.cpp ThreadLoops.cpp
  TileGathers.cpp VersionKernels.cpp
  LINK GMExecDialect)
