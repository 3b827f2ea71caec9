# The OpenMP runtime that code from LLVM calls.
find_library(GM_OMP_LIBRARY omp HINTS /usr/lib/llvm-22/lib REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${GM_OMP_LIBRARY})

target_sources(gm_runtime PRIVATE
  AllReduce.cpp Cache.cpp Context.cpp Frontier.cpp OneSided.cpp Outbox.cpp
  Prepare.cpp Property.cpp Refresh.cpp Structure.cpp Text.cpp Window.cpp
  Intersect.cpp NodeRows.cpp Route.cpp RouteNumbers.cpp
  Drafts.cpp Queue.cpp QueueRelay.cpp QueueScans.cpp QueueUpdates.cpp
  Horizon.cpp Lane.cpp LaneOffers.cpp Locality.cpp Priorities.cpp Stripes.cpp
  Portions.cpp Runs.cpp Sweep.cpp SweepPlanner.cpp Team.cpp Tide.cpp)

set_source_files_properties(Team.cpp TARGET_DIRECTORY gm_runtime PROPERTIES
  COMPILE_OPTIONS -fopenmp SKIP_PRECOMPILE_HEADERS ON)

# The files with `target_clones`. Such a function must not be called before it
# is defined, as it would be in a unity build. Clang 22 leaves a constructor
# undefined if it replaces it by an alias, and only such a function uses it. And
# not every version, or sanitized build, can follow a hint to vectorise.
set_source_files_properties(
  Drafts.cpp Intersect.cpp Priorities.cpp Route.cpp RouteNumbers.cpp
  TARGET_DIRECTORY gm_runtime PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
  COMPILE_OPTIONS
  "$<$<CXX_COMPILER_ID:Clang>:-Xclang=-mno-constructor-aliases;-Wno-pass-failed>")
