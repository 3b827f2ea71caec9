# The hand-written contenders of run.py, which builds them when it needs them.
add_compile_options(-march=native)

add_executable(gm-bench-openmp baselines/OpenMP.cpp)
target_compile_options(gm-bench-openmp PRIVATE -fopenmp)
target_link_options(gm-bench-openmp PRIVATE -fopenmp)

add_executable(gm-bench-sequential baselines/Sequential.cpp)

add_executable(gm-bench-mpi baselines/MPI.cpp)
target_link_libraries(gm-bench-mpi PRIVATE MPI::MPI_CXX)

add_executable(gm-bench-ping-pong baselines/PingPong.cpp)
target_link_libraries(gm-bench-ping-pong PRIVATE MPI::MPI_CXX)

# Boost is named, not searched for, so that it may be installed after CMake ran.
add_executable(gm-bench-pbgl EXCLUDE_FROM_ALL baselines/ParallelBGL.cpp)
target_link_libraries(gm-bench-pbgl PRIVATE MPI::MPI_CXX boost_graph_parallel
                      boost_mpi boost_serialization)
target_compile_options(gm-bench-pbgl PRIVATE -Wno-deprecated-declarations)
