gm_add_unittest(ExecutionTests FlagsTest.cpp LaneTest.cpp OfferTest.cpp
  PaceTest.cpp PrioritiesTest.cpp VectorTest.cpp)
