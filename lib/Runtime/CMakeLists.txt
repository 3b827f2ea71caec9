# Everything that a compiled program links. It needs MPI, but not LLVM or MLIR.
add_library(gm_runtime STATIC)
target_link_libraries(gm_runtime PUBLIC MPI::MPI_CXX
                      PRIVATE nlohmann_json::nlohmann_json)
target_compile_options(gm_runtime PRIVATE -ffunction-sections -fdata-sections)

add_subdirectory(Support)
add_subdirectory(Comm)
add_subdirectory(Graph)
add_subdirectory(Collections)
add_subdirectory(Execution)
add_subdirectory(IO)
add_subdirectory(Main)
