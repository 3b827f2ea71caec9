# The CMake package of gm-mlir: find_package(gm-mlir).
#
#   gm::runtime                                    the runtime, with MPI
#   gm::gmc gm::gm-opt gm::gm-translate gm::gm-graph   the tools
#   GM_INCLUDE_DIRS GM_TOOLS_DIR GM_ALGORITHMS_DIR
#   gm_add_library()
include(CMakeFindDependencyMacro)
set(MPI_CXX_SKIP_MPICXX ON)
find_dependency(MPI COMPONENTS CXX)

# Through links such as /lib to /usr/lib, the rest of the tree is not in reach.
file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}" GM_PREFIX)
get_filename_component(GM_PREFIX "${GM_PREFIX}/../../.." ABSOLUTE)
set(GM_TOOLS_DIR "${GM_PREFIX}/bin")
set(GM_ALGORITHMS_DIR "${GM_PREFIX}/share/gm/algorithms")
set(GM_INCLUDE_DIRS "${GM_PREFIX}/include")
include("${CMAKE_CURRENT_LIST_DIR}/BuildTree.cmake" OPTIONAL)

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

# gm_add_library(NAME SOURCE[:ENTRY]... [CPU cpu])
#
# Makes the static library NAME from .gm, .palgol and .mlir files. Each source
# gives a header and a namespace, named after ENTRY or else after the file. The
# code is for the processor CPU, by default this host's.
function(gm_add_library name)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" CPU "")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${name}.gm")
  file(MAKE_DIRECTORY "${folder}")
  if(NOT ARG_CPU)
    set(ARG_CPU native)
  endif()
  set(outputs "")
  foreach(source IN LISTS ARG_UNPARSED_ARGUMENTS)
    set(entry "")
    get_filename_component(prefix "${source}" NAME_WE)
    if(source MATCHES "^(.*):([A-Za-z0-9_]+)$")
      set(source "${CMAKE_MATCH_1}")
      set(prefix ${CMAKE_MATCH_2})
      set(entry --entry ${prefix})
    endif()
    string(MAKE_C_IDENTIFIER "${prefix}" prefix)
    get_filename_component(source "${source}" ABSOLUTE)
    set(stem "${folder}/${prefix}")
    set(translate gm::gm-translate "${stem}.mlir" --symbol-prefix=${prefix})
    add_custom_command(
      OUTPUT "${stem}.o" "${stem}.h"
      BYPRODUCTS "${stem}.mlir"
      COMMAND gm::gmc "${source}" ${entry} --emit=llvm -o "${stem}.mlir"
      COMMAND ${translate} --emit-object --mcpu=${ARG_CPU} -o "${stem}.o"
      COMMAND ${translate} --emit-header -o "${stem}.h"
      DEPENDS "${source}" gm::gmc gm::gm-translate
      COMMENT "Compiling ${source}"
      VERBATIM)
    list(APPEND outputs "${stem}.o" "${stem}.h")
  endforeach()
  add_library(${name} STATIC ${outputs})
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(${name} PUBLIC "${folder}")
  target_link_libraries(${name} PUBLIC gm::runtime)
endfunction()
