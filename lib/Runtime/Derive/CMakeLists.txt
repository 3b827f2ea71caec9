target_sources(gm_runtime PRIVATE Derive.cpp Relabel.cpp Reshape.cpp
  Transfer.cpp)
