target_sources(gm_runtime PRIVATE AllToAll.cpp Collectives.cpp Mailboxes.cpp
               OpenMpi4.cpp Superstep.cpp Windows.cpp World.cpp)
