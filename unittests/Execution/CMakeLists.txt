gm_add_unittest(ExecutionTests FlagsTest.cpp TilesTest.cpp VectorTest.cpp
  WorklistTest.cpp WorkStealingTest.cpp)
