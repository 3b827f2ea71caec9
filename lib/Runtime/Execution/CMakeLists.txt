target_sources(gm_runtime PRIVATE Divide.cpp Prepare.cpp Regions.cpp Text.cpp)
