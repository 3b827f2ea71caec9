# One target for all graph formats; GraphFuzzer.cpp says how to choose one.
get_target_property(sources gm_runtime SOURCES)
list(FILTER sources INCLUDE REGEX "/Runtime/(IO|Graph)/")
list(FILTER sources EXCLUDE REGEX
     "/(ArrowProcess|CommandLine|Errors|Generate|Gmg|GmgWriter|Metis|Output[A-Za-z]*|Partition|Progress|Room|Statistics)\\.cpp")
add_library(GMReadersChecked OBJECT EXCLUDE_FROM_ALL ${sources})
target_link_libraries(GMReadersChecked PRIVATE MPI::MPI_CXX)
target_include_directories(GMReadersChecked PRIVATE
                           ${PROJECT_SOURCE_DIR}/lib/Runtime/IO)
target_compile_options(GMReadersChecked PRIVATE -O1 -gline-tables-only -UNDEBUG
                       -fsanitize=fuzzer-no-link,${sanitizers})

add_executable(gm-fuzz-graph GraphFuzzer.cpp)
target_include_directories(gm-fuzz-graph PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(gm-fuzz-graph PRIVATE GMReadersChecked gm_runtime)
target_link_options(gm-fuzz-graph PRIVATE -fsanitize=fuzzer,${sanitizers})
if(NOT GM_BUILD_FUZZERS)
  set_target_properties(gm-fuzz-graph PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
