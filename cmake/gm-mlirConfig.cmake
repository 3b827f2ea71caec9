# The CMake package of gm-mlir: find_package(gm-mlir).
#
#   gm::runtime                                    the runtime, with MPI
#   gm::shared                                     the same, for gm::loadProcedure
#   gm::gmc gm::gm-opt gm::gm-translate gm::gm-graph   the tools
#   GM_INCLUDE_DIRS GM_TOOLS_DIR GM_ALGORITHMS_DIR
#   gm_add_library()
include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
# The runtime works only with the MPI that it was built for.
if(NOT MPI_CXX_COMPILER AND EXISTS "@MPI_CXX_COMPILER@")
  set(MPI_CXX_COMPILER "@MPI_CXX_COMPILER@")
endif()
find_dependency(MPI COMPONENTS CXX)

# Through links such as /lib to /usr/lib, the rest of the tree is not in reach.
file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}" GM_PREFIX)
get_filename_component(GM_PREFIX "${GM_PREFIX}/../../.." ABSOLUTE)
set(GM_TOOLS_DIR "${GM_PREFIX}/bin")
set(GM_ALGORITHMS_DIR "${GM_PREFIX}/share/gm/algorithms")
set(GM_INCLUDE_DIRS "${GM_PREFIX}/include")
include("${CMAKE_CURRENT_LIST_DIR}/BuildTree.cmake" OPTIONAL)
include("${CMAKE_CURRENT_LIST_DIR}/AddLibrary.cmake")

if(TARGET gm::runtime)
  return()
endif()

foreach(gm_tool gmc gm-opt gm-translate gm-graph)
  add_executable(gm::${gm_tool} IMPORTED)
  set_target_properties(gm::${gm_tool} PROPERTIES
                        IMPORTED_LOCATION "${GM_TOOLS_DIR}/${gm_tool}")
endforeach()

# The runtime's libraries are those that gmc links.
file(READ "${GM_PREFIX}/lib/gm_runtime.rsp" gm_libraries)
separate_arguments(gm_libraries UNIX_COMMAND "${gm_libraries}")
list(FILTER gm_libraries INCLUDE REGEX "^(/|-l|-pthread|-fsanitize)")
list(FILTER gm_libraries EXCLUDE REGEX "libmpi")
add_library(gm::runtime STATIC IMPORTED)
set_target_properties(gm::runtime PROPERTIES
  IMPORTED_LOCATION "${GM_PREFIX}/lib/libgm_runtime.a"
  INTERFACE_COMPILE_FEATURES cxx_std_20
  INTERFACE_INCLUDE_DIRECTORIES "${GM_INCLUDE_DIRS}"
  INTERFACE_LINK_LIBRARIES "${gm_libraries};MPI::MPI_CXX")
add_library(gm::shared SHARED IMPORTED)
set_target_properties(gm::shared PROPERTIES
  IMPORTED_LOCATION "${GM_PREFIX}/lib/libgm_shared.so"
  INTERFACE_COMPILE_FEATURES cxx_std_20
  INTERFACE_INCLUDE_DIRECTORIES "${GM_INCLUDE_DIRS}"
  INTERFACE_LINK_LIBRARIES MPI::MPI_CXX)
