gm_add_unittest(ExecutionTests OfferTest.cpp VectorTest.cpp)
