target_sources(gm_runtime PRIVATE Array.cpp Signals.cpp Value.cpp)
