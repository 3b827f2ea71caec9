find_library(GM_METIS_LIBRARY metis REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${GM_METIS_LIBRARY})

# PT-Scotch with 64-bit indices, if it was built for this MPI. It is linked
# statically, so that no host needs it.
find_path(GM_SCOTCH_INCLUDE ptscotch.h PATH_SUFFIXES scotch-int64)
set(scotch "")
foreach(name ptscotch scotch ptscotcherr)
  find_library(GM_${name}_LIBRARY lib${name}.a PATH_SUFFIXES scotch-int64)
  list(APPEND scotch ${GM_${name}_LIBRARY})
endforeach()
if(GM_SCOTCH_INCLUDE AND NOT scotch MATCHES NOTFOUND)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_INCLUDES ${GM_SCOTCH_INCLUDE})
  set(CMAKE_REQUIRED_LIBRARIES ${scotch} MPI::MPI_CXX)
  check_cxx_source_compiles([[
    #include <cstdint>
    #include <cstdio>
    #include <mpi.h>
    #include <ptscotch.h>
    static_assert(sizeof(SCOTCH_Num) == 8);
    int main() { return SCOTCH_dgraphPart(nullptr, 2, nullptr, nullptr); }
  ]] GM_SCOTCH_LINKS)
endif()
if(GM_SCOTCH_LINKS)
  target_compile_definitions(gm_runtime PRIVATE GM_HAS_SCOTCH)
  target_include_directories(gm_runtime SYSTEM PRIVATE ${GM_SCOTCH_INCLUDE})
  target_link_libraries(gm_runtime PRIVATE ${scotch})
endif()

target_sources(gm_runtime PRIVATE
  Build.cpp
  Column.cpp
  Errors.cpp
  GatherRows.cpp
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
  Scotch.cpp
  SortGraph.cpp
  Statistics.cpp
  Strings.cpp)
