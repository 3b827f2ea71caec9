target_sources(gm_runtime PRIVATE Batches.cpp MultiQueue.cpp PendingSet.cpp
  QuickHeap.cpp Requests.cpp WorkSample.cpp Steps.cpp)
gm_has_clones(PendingSet.cpp)
