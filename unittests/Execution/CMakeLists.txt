gm_add_unittest(ExecutionTests FlagsTest.cpp OfferTest.cpp VectorTest.cpp)
