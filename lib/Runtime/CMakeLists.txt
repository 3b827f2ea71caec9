# Everything that a compiled program links. It needs MPI, but not LLVM or MLIR.
add_library(gm_runtime STATIC)
target_link_libraries(gm_runtime PUBLIC MPI::MPI_CXX
                      PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(gm_runtime PRIVATE -ffunction-sections -fdata-sections)

# For the files that use `GM_CLONED`. Such a function must not be called before
# it is defined, as it would be in a unity build. Clang 22 leaves a constructor
# undefined if it replaces it by an alias, and only such a function uses it. And
# not every version, or sanitized build, can follow a hint to vectorise.
function(gm_has_clones)
  set_source_files_properties(${ARGN} TARGET_DIRECTORY gm_runtime PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS
    "$<$<CXX_COMPILER_ID:Clang>:-Xclang=-mno-constructor-aliases;-Wno-pass-failed>")
endfunction()

# Up to Derive, each folder uses only those before it.
add_subdirectory(Support)
add_subdirectory(Comm)
add_subdirectory(Threads)
add_subdirectory(Graph)
add_subdirectory(Storage)
add_subdirectory(Exchange)
add_subdirectory(OneSided)
add_subdirectory(Collections)
add_subdirectory(Rows)
add_subdirectory(Sweep)
add_subdirectory(Worklist)
add_subdirectory(Execution)
add_subdirectory(Derive)
add_subdirectory(Profile)
add_subdirectory(Checkpoint)
add_subdirectory(IO)
add_subdirectory(Main)
add_subdirectory(Library)

# What gmc passes to the C++ compiler, after the object and this library, to link
# an executable.
get_target_property(libraries gm_runtime LINK_LIBRARIES)
list(FILTER libraries EXCLUDE REGEX "::")
list(JOIN MPI_CXX_LIBRARIES " " mpi)
list(JOIN libraries " " libraries)
set(gm_link_flags "${CMAKE_CXX_FLAGS} ${CMAKE_EXE_LINKER_FLAGS} -Wl,--gc-sections")
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/lib/gm_runtime.rsp CONTENT
     "${gm_link_flags} -Wl,--as-needed ${libraries} ${mpi} ${MPI_CXX_LINK_FLAGS}\n")

# The same objects, for a host that loads procedures while it runs.
add_library(gm_shared SHARED
            "$<FILTER:$<TARGET_OBJECTS:gm_runtime>,EXCLUDE,/Main/Main\\.cpp>")
get_target_property(linked gm_runtime LINK_LIBRARIES)
target_link_libraries(gm_shared PUBLIC MPI::MPI_CXX PRIVATE ${linked})
target_link_options(gm_shared PRIVATE -Wl,-Bsymbolic-functions,--exclude-libs,ALL)
set_target_properties(gm_shared PROPERTIES LINKER_LANGUAGE CXX
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib INSTALL_RPATH_USE_LINK_PATH ON)

# With CMAKE_UNITY_BUILD, each directory is one translation unit.
set_target_properties(gm_runtime PROPERTIES UNITY_BUILD_MODE GROUP)
get_target_property(sources gm_runtime SOURCES)
foreach(source IN LISTS sources)
  cmake_path(GET source PARENT_PATH directory)
  cmake_path(GET directory FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()

# The same sources on SimGrid's MPI, for scripts/simulate.
find_path(GM_SMPI_INCLUDE smpi/mpi.h)
find_library(GM_SIMGRID_LIBRARY simgrid)
if(GM_BUILD_TESTS AND GM_BUILD_COMPILER AND GM_SMPI_INCLUDE AND GM_SIMGRID_LIBRARY)
  add_library(gm_runtime_simulated STATIC ${sources} Comm/SimGrid.cpp)
  target_include_directories(gm_runtime_simulated SYSTEM PRIVATE
                             ${GM_SMPI_INCLUDE}/smpi)
  target_include_directories(gm_runtime_simulated PRIVATE IO ${GM_GENERATED_DIR})
  target_link_libraries(gm_runtime_simulated PRIVATE
                        nlohmann_json::nlohmann_json CLI11::CLI11)
  set_target_properties(gm_runtime_simulated PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_MODE GROUP EXPORT_COMPILE_COMMANDS OFF)
  file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/lib/gm_runtime_simulated.rsp CONTENT
       "${gm_link_flags} -Wl,--as-needed ${libraries} ${GM_SIMGRID_LIBRARY}\n")
endif()
