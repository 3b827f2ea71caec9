gm_add_compiler_library(GMToolchain NO_MLIR Toolchain.cpp)
target_compile_definitions(GMToolchain PRIVATE GM_CXX="${CMAKE_CXX_COMPILER}")
gm_add_compiler_library(GMTarget Object.cpp Polls.cpp LINK GMToolchain)
