target_sources(gm_runtime PRIVATE Array.cpp Value.cpp)
