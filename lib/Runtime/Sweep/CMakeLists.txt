target_sources(gm_runtime PRIVATE Sweep.cpp SweepPlanner.cpp)
