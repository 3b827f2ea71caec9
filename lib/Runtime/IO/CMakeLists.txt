find_package(ZLIB REQUIRED)
find_library(GM_ZSTD_LIBRARY zstd REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${ZLIB_LIBRARIES} ${GM_ZSTD_LIBRARY})

target_sources(gm_runtime PRIVATE
  AdjacencyLists.cpp
  ByteSource.cpp
  CommandLine.cpp
  DetectFormat.cpp
  DetectLayout.cpp
  EdgeLists.cpp
  Fields.cpp
  Gmg.cpp
  GmgReader.cpp
  GmgWriter.cpp
  GreenMarlBinary.cpp
  Load.cpp
  NumberedEdges.cpp
  OutputFile.cpp
  OutputTable.cpp
  PartitionFile.cpp
  PlainRows.cpp
  Progress.cpp
  Reader.cpp
  Sample.cpp
  Scalars.cpp
  Table.cpp
  TableBuilder.cpp
  TetGen.cpp
  Text.cpp
  TextFile.cpp)

set_source_files_properties(CommandLine.cpp TARGET_DIRECTORY gm_runtime
  PROPERTIES COMPILE_DEFINITIONS GM_VERSION="${PROJECT_VERSION}")
