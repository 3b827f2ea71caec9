if(NOT GM_BUILD_COMPILER)
  return()
endif()
include(${PROJECT_SOURCE_DIR}/cmake/AddLibrary.cmake)
add_executable(gm::gmc ALIAS gmc)
add_executable(gm::gm-translate ALIAS gm-translate)
add_library(gm::runtime ALIAS gm_runtime)

set(example ${PROJECT_SOURCE_DIR}/examples/application)
gm_add_library(GMTestProcedures ${PROJECT_SOURCE_DIR}/algorithms/sssp.gm
               ${example}/farthest.gm procedures.gm:values procedures.gm:chase)
gm_add_unittest(LibraryTests LibraryTest.cpp RANKS 1 4 LINK GMTestProcedures)
target_compile_definitions(LibraryTests PRIVATE
                           GM_EXAMPLES="${PROJECT_SOURCE_DIR}/examples")

# For the linter. test/Install builds the example as its users do.
add_library(GMExample OBJECT EXCLUDE_FROM_ALL ${example}/Depots.cpp)
target_link_libraries(GMExample PRIVATE GMTestProcedures)
