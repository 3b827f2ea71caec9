# cmake -S . -B build -DCMAKE_PREFIX_PATH=<where gm-mlir is installed>
# cmake --build build --target check
cmake_minimum_required(VERSION 3.25)
project(degrees LANGUAGES C CXX)

find_package(gm-mlir REQUIRED)
find_package(MLIR CONFIG REQUIRED HINTS /usr/lib/llvm-22/lib/cmake/mlir)

# It links nothing: the tool that loads it has MLIR, the dialects and the
# analyses.
add_library(degrees MODULE Degrees.cpp)
target_compile_features(degrees PRIVATE cxx_std_20)
target_include_directories(degrees SYSTEM PRIVATE
  ${GM_INCLUDE_DIRS} ${MLIR_INCLUDE_DIRS} ${LLVM_INCLUDE_DIRS})

find_program(LIT lit HINTS ${LLVM_TOOLS_BINARY_DIR} REQUIRED)
add_custom_target(check
  COMMAND ${LIT} -v ${PROJECT_SOURCE_DIR}/test
          --param plugin=$<TARGET_FILE:degrees>
          --param path=${GM_TOOLS_DIR}:${LLVM_TOOLS_BINARY_DIR}
  DEPENDS degrees
  VERBATIM)
