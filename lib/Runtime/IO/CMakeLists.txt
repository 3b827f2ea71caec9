find_package(ZLIB REQUIRED)
find_library(GM_ZSTD_LIBRARY zstd REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${ZLIB_LIBRARIES} ${GM_ZSTD_LIBRARY})

target_include_directories(gm_runtime PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_sources(gm_runtime PRIVATE
  Detection/DetectFormat.cpp
  Detection/DetectLayout.cpp
  Detection/FindBody.cpp
  Detection/FindEnds.cpp
  Detection/FindNodeId.cpp
  Detection/Names.cpp
  Detection/OtherForms.cpp
  Detection/Profile.cpp
  Detection/Sample.cpp
  Formats/AdjacencyLists.cpp
  Formats/DenseMatrix.cpp
  Formats/EdgeLists.cpp
  Formats/Gmg.cpp
  Formats/GmgReader.cpp
  Formats/GmgWriter.cpp
  Formats/GreenMarlBinary.cpp
  Formats/NumberedEdges.cpp
  Formats/Reader.cpp
  Formats/TetGen.cpp
  Loading/Account.cpp
  Loading/Binding.cpp
  Loading/Gaps.cpp
  Loading/Load.cpp
  Output/OutputFile.cpp
  Output/OutputTable.cpp
  Output/Packing.cpp
  Output/TableWriter.cpp
  Partitions/PartitionFile.cpp
  Partitions/PartitionSpec.cpp
  Progress.cpp
  Tables/Cells.cpp
  Tables/DirectionClaim.cpp
  Tables/PlainRows.cpp
  Tables/RowParser.cpp
  Tables/Table.cpp
  Tables/TableBuilder.cpp
  Text/ByteSource.cpp
  Text/DealtText.cpp
  Text/Fields.cpp
  Text/PythonDict.cpp
  Text/Scalars.cpp
  Text/Shares.cpp
  Text/Text.cpp
  Text/TextFile.cpp)
