# cmake -S . -B build -DCMAKE_PREFIX_PATH=<where gm-mlir is installed>
# cmake --build build --target check
cmake_minimum_required(VERSION 3.25)
project(degrees LANGUAGES C CXX)

find_package(gm-mlir REQUIRED)
find_package(MLIR CONFIG REQUIRED HINTS /usr/lib/llvm-22/lib/cmake/mlir)

# They link nothing: the tool that loads one has MLIR, the dialects and the
# analyses.
add_library(degrees MODULE Degrees.cpp)
add_library(probe MODULE Probe.cpp)
foreach(plugin degrees probe)
  target_compile_features(${plugin} PRIVATE cxx_std_20)
  target_include_directories(${plugin} SYSTEM PRIVATE
    ${GM_INCLUDE_DIRS} ${MLIR_INCLUDE_DIRS} ${LLVM_INCLUDE_DIRS})
endforeach()

find_program(LIT lit HINTS ${LLVM_TOOLS_BINARY_DIR} REQUIRED)
add_custom_target(check
  COMMAND ${LIT} -v ${PROJECT_SOURCE_DIR}/test
          --param plugin=$<TARGET_FILE:degrees>
          --param probe=$<TARGET_FILE:probe>
          --param path=${GM_TOOLS_DIR}:${LLVM_TOOLS_BINARY_DIR}
  DEPENDS degrees probe
  VERBATIM)
