# The libFuzzer targets. The code under test is compiled again with coverage and
# sanitizers, and takes the place of its library's objects in the link.
set(sanitizers address,undefined -fno-sanitize-recover=all)
add_subdirectory(Graphs)
if(NOT GM_BUILD_COMPILER)
  return()
endif()

get_target_property(sources GMSyntax SOURCES)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/lib/Frontend/)
add_library(GMSyntaxChecked OBJECT EXCLUDE_FROM_ALL ${sources})
target_include_directories(GMSyntaxChecked PRIVATE
                           ${PROJECT_SOURCE_DIR}/lib/Frontend)
target_compile_options(GMSyntaxChecked PRIVATE -O1 -gline-tables-only -UNDEBUG
                       -fsanitize=fuzzer-no-link,${sanitizers})

foreach(language GreenMarl Palgol)
  string(TOLOWER gm-fuzz-${language} tool)
  gm_add_compiler_tool(${tool} SourceFuzzer.cpp LINK GMSyntaxChecked GMGreenMarl)
  target_compile_definitions(${tool} PRIVATE GM_IMPORTER=import${language})
  target_link_options(${tool} PRIVATE -fsanitize=fuzzer,${sanitizers})
  # Known to the linter in any build, but only built on request.
  if(NOT GM_BUILD_FUZZERS)
    set_target_properties(${tool} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endforeach()
