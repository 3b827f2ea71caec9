target_sources(gm_runtime PRIVATE Comm.cpp Superstep.cpp World.cpp)
