find_package(GTest REQUIRED)

# GoogleTest's headers are most of what a unit test costs to compile.
set(GM_UNITTEST_OPTIONS -O0
    $<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>)

add_library(GMTestMain OBJECT Support/MPIMain.cpp)
target_compile_options(GMTestMain PRIVATE ${GM_UNITTEST_OPTIONS})
target_link_libraries(GMTestMain PUBLIC gm_runtime GTest::gtest)

# gm_add_unittest(NAME sources... [RANKS counts...] [LINK libraries...])
#
# Builds the GoogleTest binary NAME, linked with the runtime, and makes it the
# lit test build/unittests/NAME.test. With RANKS, its main starts MPI, every
# rank runs every test, and lit launches it once for each count.
function(gm_add_unittest name)
  cmake_parse_arguments(ARG "" "" "RANKS;LINK" ${ARGN})
  add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
  set_target_properties(${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/unittests/bin)
  target_compile_options(${name} PRIVATE ${GM_UNITTEST_OPTIONS})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/lib)

  set(command "$<TARGET_FILE:${name}> --gtest_brief=1\n")
  if(ARG_RANKS)
    target_link_libraries(${name} PRIVATE GMTestMain)
    set(script "")
    foreach(ranks IN LISTS ARG_RANKS)
      string(APPEND script "RUN: %mpirun -n ${ranks} ${command}")
    endforeach()
  else()
    target_link_libraries(${name} PRIVATE GTest::gtest_main)
    set(script "RUN: ${command}")
  endif()
  # After the test's main, since the runtime has one too.
  target_link_libraries(${name} PRIVATE ${ARG_LINK} gm_runtime)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/unittests/${name}.test
       CONTENT "${script}")
endfunction()

file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(list IN LISTS lists)
  cmake_path(GET list PARENT_PATH directory)
  add_subdirectory(${directory})
endforeach()
