target_sources(gm_runtime PRIVATE Array.cpp ControlGroups.cpp
               Signals.cpp Value.cpp)
