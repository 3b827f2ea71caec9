target_sources(gm_runtime PRIVATE Array.cpp ControlGroups.cpp
               Reductions.cpp Signals.cpp Value.cpp)
