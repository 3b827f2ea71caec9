gm_add_unittest(ExecutionTests DraftsTest.cpp FlagsTest.cpp GrainTest.cpp
  LaneTest.cpp LocalityTest.cpp OfferTest.cpp PaceTest.cpp PrioritiesTest.cpp
  VectorTest.cpp)
