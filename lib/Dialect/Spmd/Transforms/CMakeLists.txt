gm_add_compiler_library(GMSpmdTransforms
  AggregateWrites.cpp BroadcastReads.cpp MirrorReads.cpp PlaceBarriers.cpp
  RemoteToRma.cpp SoloRegions.cpp
  LINK GMAnalysis)
