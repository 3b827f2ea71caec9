target_sources(gm_runtime PRIVATE Recorder.cpp Summary.cpp Trace.cpp)
