target_sources(gm_runtime PRIVATE Batches.cpp Call.cpp Properties.cpp
               Session.cpp)
