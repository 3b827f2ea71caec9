# An MPI application that calls two compiled procedures. docs/library.md says
# how to build it.
cmake_minimum_required(VERSION 3.25)
project(depots LANGUAGES CXX)

find_package(gm-mlir REQUIRED)
gm_add_library(procedures ${GM_ALGORITHMS_DIR}/sssp.gm farthest.gm)

add_executable(depots Depots.cpp)
target_link_libraries(depots PRIVATE procedures)
