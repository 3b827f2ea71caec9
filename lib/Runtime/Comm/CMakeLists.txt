target_sources(gm_runtime PRIVATE Comm.cpp World.cpp)
