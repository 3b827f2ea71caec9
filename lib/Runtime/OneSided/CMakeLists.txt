target_sources(gm_runtime PRIVATE Access.cpp Cache.cpp ExposedGraph.cpp
  Pages.cpp Structure.cpp Window.cpp)
