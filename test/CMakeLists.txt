# `ninja check` builds everything and runs both lit suites: this directory's and
# the unit tests'. lit.cfg.py describes what a test may use.
set(GM_LLVM_TOOLS_DIR /usr/lib/llvm-22/bin CACHE PATH
    "Where lit, FileCheck, not and split-file are")
set(GM_TEST_PYTHON /usr/bin/python3 CACHE FILEPATH
    "A Python that can import NetworkX, SciPy and psutil")
find_program(GM_LIT lit HINTS ${GM_LLVM_TOOLS_DIR} REQUIRED)

function(gm_add_lit_suite name sources binaries)
  configure_file(lit.site.cfg.py.in ${binaries}/lit.site.cfg.py @ONLY)
endfunction()

gm_add_lit_suite(gm ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR})
gm_add_lit_suite(gm-unit ${PROJECT_BINARY_DIR}/unittests
                 ${PROJECT_BINARY_DIR}/unittests)

add_custom_target(check
  COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR}
  COMMAND ${GM_LIT} -sv ${CMAKE_CURRENT_BINARY_DIR}
          ${PROJECT_BINARY_DIR}/unittests
  USES_TERMINAL)
