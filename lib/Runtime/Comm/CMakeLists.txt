target_sources(gm_runtime PRIVATE Comm.cpp Mailboxes.cpp OpenMpi4.cpp
               Superstep.cpp Windows.cpp World.cpp)
