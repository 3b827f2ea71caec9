target_sources(gm_runtime PRIVATE
  Batches.cpp
  Call.cpp
  Graphs.cpp
  Properties.cpp
  ResidentGraph.cpp
  Run.cpp
  Session.cpp)
