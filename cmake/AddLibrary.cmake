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
      OUTPUT "${stem}.mlir" "${stem}.o" "${stem}.h"
      COMMAND gm::gmc "${source}" ${entry} --emit=llvm -o "${stem}.mlir"
              "--depfile=${stem}.d"
      COMMAND ${translate} --emit-object --mcpu=${ARG_CPU} -o "${stem}.o"
      COMMAND ${translate} --emit-header -o "${stem}.h"
      DEPENDS "${source}" gm::gmc gm::gm-translate
      DEPFILE "${stem}.d"
      COMMENT "Compiling ${source}"
      VERBATIM)
    list(APPEND outputs "${stem}.o" "${stem}.h")
  endforeach()
  add_library(${name} STATIC ${outputs})
  set_target_properties(${name} PROPERTIES LINKER_LANGUAGE CXX)
  target_include_directories(${name} PUBLIC "${folder}")
  target_link_libraries(${name} PUBLIC gm::runtime)
endfunction()
