target_sources(gm_runtime PRIVATE Collection.cpp CollectionABI.cpp Journal.cpp
               Merge.cpp Relation.cpp Spread.cpp Table.cpp ValueHeap.cpp Wire.cpp)
