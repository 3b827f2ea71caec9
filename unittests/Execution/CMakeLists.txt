gm_add_unittest(ExecutionTests
  FlagsTest.cpp OfferTest.cpp PrioritiesTest.cpp VectorTest.cpp)
