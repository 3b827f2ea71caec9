# The package gm_mlir, in build/python. It is left out without Python's headers
# and pybind11.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 3.11 COMPONENTS Interpreter Development.Module)
find_path(GM_PYBIND11_INCLUDE pybind11/pybind11.h)
if(NOT Python3_FOUND OR NOT GM_PYBIND11_INCLUDE)
  message(STATUS "The Python package needs python3-dev and pybind11-dev")
  return()
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/gm_mlir)
Python3_add_library(gm-python MODULE WITH_SOABI bindings/Host.cpp
                    bindings/Module.cpp)
target_include_directories(gm-python SYSTEM PRIVATE ${GM_PYBIND11_INCLUDE})
target_compile_definitions(gm-python PRIVATE GM_VERSION="${PROJECT_VERSION}")
target_compile_options(gm-python PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(gm-python PRIVATE gm_shared)
add_dependencies(gm-python gmc)
# The runtime is in an installed tree's lib, or inside a wheel's package.
set_target_properties(gm-python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
  INSTALL_RPATH "$ORIGIN/prefix/lib;$ORIGIN/../../..")

set(destination lib/python3/dist-packages/gm_mlir)
install(TARGETS gm-python DESTINATION ${destination})
file(MAKE_DIRECTORY ${package})
file(GLOB files CONFIGURE_DEPENDS gm_mlir/*.py gm_mlir/*.pyi gm_mlir/py.typed)
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(REAL_PATH ${file} file)
  file(CREATE_LINK ${file} ${package}/${name} SYMBOLIC)
  install(FILES ${file} DESTINATION ${destination} RENAME ${name})
endforeach()
