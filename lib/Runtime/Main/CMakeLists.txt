find_package(CLI11 2 REQUIRED GLOBAL)
target_link_libraries(gm_runtime PRIVATE CLI11::CLI11)

target_sources(gm_runtime PRIVATE
  ColumnValues.cpp
  CommandLine.cpp
  Frame.cpp
  Help.cpp
  Inputs.cpp
  Invocation.cpp
  LoadedFiles.cpp
  Main.cpp
  ParseValues.cpp
  Process.cpp
  Program.cpp
  Report.cpp
  ResultValues.cpp
  Signature.cpp
  StringWords.cpp
  Values.cpp)

set_source_files_properties(CommandLine.cpp TARGET_DIRECTORY gm_runtime
  PROPERTIES COMPILE_DEFINITIONS GM_VERSION="${PROJECT_VERSION}")
# A program with a `main` of its own uses the rest of this folder.
set_source_files_properties(Main.cpp TARGET_DIRECTORY gm_runtime
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
