gm_add_unittest(CollectionTests KeyIndexTest.cpp LocalTest.cpp)
