gm_add_unittest(CommTests ChunkTest.cpp RecorderTest.cpp RANKS 3)
