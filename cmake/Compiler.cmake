# Finds MLIR and defines the helpers that the compiler's libraries are built with.
find_package(MLIR CONFIG REQUIRED HINTS /usr/lib/llvm-22/lib/cmake/mlir)
if(NOT LLVM_VERSION_MAJOR EQUAL 22)
  message(FATAL_ERROR "gm-mlir needs MLIR 22, but found ${LLVM_PACKAGE_VERSION}")
endif()
list(APPEND CMAKE_MODULE_PATH ${MLIR_CMAKE_DIR} ${LLVM_CMAKE_DIR})
include(TableGen)
include(AddLLVM)
include(AddMLIR)
include_directories(SYSTEM ${LLVM_INCLUDE_DIRS} ${MLIR_INCLUDE_DIRS}
                    ${PROJECT_BINARY_DIR}/include)

# The compiler spends its time inside the shared MLIR and LLVM libraries, so
# optimising its own code further buys nothing and doubles the build.
set(GM_COMPILER_OPTIONS $<$<CONFIG:Release>:-O1>
    $<$<CXX_COMPILER_ID:Clang>:SHELL:-Xclang -fno-pch-timestamp>)

add_library(GMPrecompiled OBJECT ${PROJECT_SOURCE_DIR}/cmake/Precompiled.cpp)
target_compile_options(GMPrecompiled PRIVATE ${GM_COMPILER_OPTIONS})
target_precompile_headers(GMPrecompiled PRIVATE
  <mlir/Dialect/Arith/IR/Arith.h>
  <mlir/Dialect/Func/IR/FuncOps.h>
  <mlir/Dialect/LLVMIR/LLVMDialect.h>
  <mlir/Dialect/Math/IR/Math.h>
  <mlir/Dialect/MemRef/IR/MemRef.h>
  <mlir/Dialect/SCF/IR/SCF.h>
  <mlir/IR/IRMapping.h>
  <mlir/IR/Remarks.h>
  <mlir/Pass/PassManager.h>
  <mlir/Transforms/DialectConversion.h>
  <llvm/ADT/TypeSwitch.h>)

# gm_add_compiler_library(NAME [NO_MLIR] sources... [LINK libraries...])
# NO_MLIR marks a library that uses LLVM's support classes but no MLIR header.
function(gm_add_compiler_library name)
  cmake_parse_arguments(ARG "NO_MLIR" "" "LINK" ${ARGN})
  add_library(${name} STATIC ${ARG_UNPARSED_ARGUMENTS})
  target_compile_options(${name} PRIVATE ${GM_COMPILER_OPTIONS})
  target_link_libraries(${name} PUBLIC ${ARG_LINK} LLVM)
  if(NOT ARG_NO_MLIR)
    target_link_libraries(${name} PUBLIC MLIR)
    target_precompile_headers(${name} REUSE_FROM GMPrecompiled)
    add_dependencies(${name} GMTableGen)
  endif()
endfunction()

# gm_add_compiler_tool(NAME sources... [LINK libraries...])
function(gm_add_compiler_tool name)
  cmake_parse_arguments(ARG "" "" "LINK" ${ARGN})
  add_executable(${name} ${ARG_UNPARSED_ARGUMENTS})
  target_compile_options(${name} PRIVATE ${GM_COMPILER_OPTIONS})
  target_link_libraries(${name} PRIVATE ${ARG_LINK} MLIR LLVM)
  add_dependencies(${name} GMTableGen)
endfunction()
