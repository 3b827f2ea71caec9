gm_add_compiler_library(GMChainSchedule NO_MLIR ChainSchedule.cpp)
gm_add_compiler_library(GMSpmdTransforms
  AggregateWrites.cpp BatchReads.cpp BroadcastReads.cpp ChainAccess.cpp
  FetchRows.cpp IntersectRows.cpp MergeSupersteps.cpp MirrorReads.cpp
  PlaceBarriers.cpp RefreshChanges.cpp RemoteToRma.cpp SoloRegions.cpp
  PlaceCheckpoints.cpp PrefetchNeighbors.cpp PrefetchRows.cpp
  OverlapExchanges.cpp PackFlags.cpp PadRows.cpp QueueLazily.cpp
  RunAsynchronously.cpp ThreadLoops.cpp TileGathers.cpp UpdateInPlace.cpp
  LINK GMAnalysis GMChainSchedule)
