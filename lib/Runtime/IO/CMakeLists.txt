find_package(ZLIB REQUIRED)
find_library(GM_ZSTD_LIBRARY zstd REQUIRED)
target_link_libraries(gm_runtime PRIVATE ${ZLIB_LIBRARIES} ${GM_ZSTD_LIBRARY})
foreach(name lzma bz2 expat)
  find_library(GM_${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(gm_runtime PRIVATE ${GM_${name}_LIBRARY})
endforeach()

# The helper's text, as a string literal.
set(helper ${CMAKE_CURRENT_SOURCE_DIR}/Parquet/parquet_helper.py)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${helper})
file(READ ${helper} text)
file(CONFIGURE OUTPUT ${GM_GENERATED_DIR}/ParquetHelper.inc
     CONTENT "R\"helper(@text@)helper\"\n" @ONLY)

target_include_directories(gm_runtime PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}
                           ${GM_GENERATED_DIR})
target_sources(gm_runtime PRIVATE
  Detection/DetectFormat.cpp
  Detection/DetectLayout.cpp
  Detection/FindBody.cpp
  Detection/FindBodyOfPart.cpp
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
  Formats/GraphML.cpp
  Formats/GreenMarlBinary.cpp
  Formats/NumberedEdges.cpp
  Formats/Reader.cpp
  Formats/TetGen.cpp
  Loading/Account.cpp
  Loading/Binding.cpp
  Loading/Gaps.cpp
  Loading/Load.cpp
  Loading/Merge.cpp
  Loading/Resident.cpp
  Output/OutputFile.cpp
  Output/OutputTable.cpp
  Output/Packing.cpp
  Output/Series.cpp
  Output/SeriesText.cpp
  Output/TableNames.cpp
  Output/TableWriter.cpp
  Parquet/ArrowProcess.cpp
  Parquet/ParquetReader.cpp
  Parquet/ParquetWriter.cpp
  Partitions/PartitionFile.cpp
  Partitions/PartitionSpec.cpp
  Parts/Parts.cpp
  Parts/StandardInput.cpp
  Progress.cpp
  Records/JsonLines.cpp
  Records/RecordReader.cpp
  Records/TableViews.cpp
  Tables/Cells.cpp
  Tables/DirectionClaim.cpp
  Tables/PlainRows.cpp
  Tables/RowParser.cpp
  Tables/RowSink.cpp
  Tables/Table.cpp
  Tables/TableBuilder.cpp
  Text/ByteSource.cpp
  Text/Dates.cpp
  Text/DealtText.cpp
  Text/Decoders.cpp
  Text/Fields.cpp
  Text/PythonDict.cpp
  Text/Scalars.cpp
  Text/Shares.cpp
  Text/Text.cpp
  Text/TextFile.cpp)
