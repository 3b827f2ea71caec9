gm_add_unittest(ExecutionTests VectorTest.cpp)
