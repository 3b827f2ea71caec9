gm_add_unittest(CollectionTests LocalTest.cpp)
gm_add_unittest(SharedCollectionTests SharedTest.cpp RANKS 1 2 3 4)
