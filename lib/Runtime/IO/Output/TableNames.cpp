//===- TableNames.cpp - What an output's name asks for --------------------===//

#include "gm/Runtime/IO/TableWriter.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

Syntax syntaxOf(const std::string &path, Syntax otherwise) {
  std::string extension = textExtensionOf(path);
  if (extension == ".json")
    return Syntax::Json;
  if (extension == ".parquet" || extension == ".pq")
    return Syntax::Parquet;
  if (extension == ".tsv")
    return Syntax::Tsv;
  return extension == ".csv" ? Syntax::Csv : otherwise;
}

void checkTableName(const std::string &path) {
  constexpr std::string_view kOtherFormats =
      // Spreadsheets and documents.
      ".xlsx .xls .xlsm .xlsb .ods .numbers .pdf .doc .docx .odt .rtf .html "
      ".htm .md .tex .png .svg .jpg "
      // Data.
      ".arrow .feather .ipc .orc .avro .h5 .hdf5 .hdf .nc .npy "
      ".npz .pkl .pickle .mat .rds .rda .rdata .sav .dta .sas7bdat .db .sqlite "
      ".sqlite3 .duckdb .sql .dbf .xml .yaml .yml .toml .jsonl .ndjson "
      ".geojson .msgpack .bin "
      // Graphs, which include those that are read.
      ".graphml .gexf .gml .gdf .dot .gv .net .lgl .g6 .sif .gmg .gr .dimacs "
      ".mtx .graph .metis .node .ele .adj .adjlist .konect "
      // Programs and archives.
      ".gm .palgol .mlir .zip .tar .tgz .lz4 .lzma .br .7z .rar .sz ";
  std::string extension = textExtensionOf(path);
  if (!extension.empty() &&
      kOtherFormats.find(extension + ' ') != std::string_view::npos)
    throw SharedError(concat("cannot write '", path,
                             "': tables are not written as ", extension,
                             "; choose .csv, .tsv, .json or .parquet"));
  if (syntaxOf(path) != Syntax::Parquet)
    return;
  if (extension != extensionOf(path))
    throw SharedError(concat("cannot write '", path,
                             "': Parquet is compressed "
                             "already, and is not read if it is so twice"));
  checkParquetWriter(path);
}

} // namespace gm::rt
