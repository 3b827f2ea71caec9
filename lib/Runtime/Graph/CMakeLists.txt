find_library(GM_METIS_LIBRARY metis REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${GM_METIS_LIBRARY})

target_sources(gm_runtime PRIVATE
  Build.cpp
  Column.cpp
  Errors.cpp
  Generate.cpp
  Graph.cpp
  Integers.cpp
  Lookup.cpp
  Metis.cpp
  NodeIds.cpp
  Numbering.cpp
  Partition.cpp
  Room.cpp
  Routing.cpp
  Rows.cpp
  SortGraph.cpp
  Statistics.cpp
  Strings.cpp)
