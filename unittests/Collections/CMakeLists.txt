gm_add_unittest(CollectionTests KeyIndexTest.cpp LocalTest.cpp)
gm_add_unittest(SharedCollectionTests SharedTest.cpp RANKS 1 3)
