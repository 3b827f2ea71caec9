target_sources(gm_runtime PRIVATE
  Checkpoints.cpp Files.cpp Handles.cpp Identity.cpp Store.cpp)
