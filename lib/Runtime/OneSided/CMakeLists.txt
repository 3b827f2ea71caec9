target_sources(gm_runtime PRIVATE Access.cpp Cache.cpp ExposedGraph.cpp
  Structure.cpp Window.cpp)
