target_sources(gm_runtime PRIVATE AllReduce.cpp AsyncExchange.cpp
  DenseOutbox.cpp EdgeMirrors.cpp HashedOutbox.cpp Hops.cpp Outbox.cpp
  Overlap.cpp ReduceMirrors.cpp Refresh.cpp Route.cpp RouteNumbers.cpp SparseOutbox.cpp)
gm_has_clones(Route.cpp RouteNumbers.cpp)
