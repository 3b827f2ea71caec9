gm_add_unittest(CommTests ChunkTest.cpp RecorderTest.cpp TeamsTest.cpp RANKS 4)
