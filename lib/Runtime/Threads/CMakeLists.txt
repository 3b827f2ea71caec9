target_sources(gm_runtime PRIVATE Chunks.cpp LongRows.cpp Parallel.cpp Team.cpp)

# The OpenMP runtime that code from LLVM calls.
find_library(GM_OMP_LIBRARY omp HINTS /usr/lib/llvm-22/lib REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${GM_OMP_LIBRARY})
set_source_files_properties(Team.cpp TARGET_DIRECTORY gm_runtime PROPERTIES
  COMPILE_OPTIONS -fopenmp SKIP_PRECOMPILE_HEADERS ON)
