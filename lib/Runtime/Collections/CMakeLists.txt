target_sources(gm_runtime PRIVATE Collection.cpp CollectionABI.cpp Journal.cpp
               Table.cpp ValueHeap.cpp Wire.cpp)
