gm_add_unittest(ExecutionTests DispenserTest.cpp DraftsTest.cpp FlagsTest.cpp
  GrainTest.cpp LaneTest.cpp LocalityTest.cpp OfferTest.cpp PrioritiesTest.cpp
  StripesTest.cpp VectorTest.cpp)
