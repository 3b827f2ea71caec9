target_sources(gm_runtime PRIVATE Comm.cpp Mailboxes.cpp Superstep.cpp World.cpp)
