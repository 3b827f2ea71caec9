gm_add_compiler_library(GMChainSchedule NO_MLIR ChainSchedule.cpp)
gm_add_compiler_library(GMSpmdTransforms
  AggregateWrites.cpp BatchReads.cpp BroadcastReads.cpp ChainAccess.cpp
  FetchRows.cpp Inspector.cpp IntersectRows.cpp MergeSupersteps.cpp
  MirrorReads.cpp MirrorVectors.cpp PageProperties.cpp PlaceBarriers.cpp
  RefreshChanges.cpp RemoteToRma.cpp RunAsynchronously.cpp SoloRegions.cpp
  SpreadCollections.cpp SpreadStrings.cpp UpdateInPlace.cpp
  LINK GMSpmdUtils GMChainSchedule)
