target_sources(gm_runtime PRIVATE Collectives.cpp Forwarding.cpp Mailboxes.cpp
  OpenMpi.cpp ReduceWords.cpp Round.cpp Superstep.cpp Transfer.cpp Windows.cpp
  World.cpp)
