gm_add_unittest(CollectionTests LocalTest.cpp)
