//===- ParquetWriter.cpp - A table of results as Parquet ------------------===//
//
// A Parquet file has one footer, so it has one writer. Rank 0's takes the
// columns of each rank in turn.
//
//===----------------------------------------------------------------------===//

#include "ArrowProcess.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/TableWriter.h"

namespace gm::rt {

template <typename Items>
static size_t appendBuffer(std::string &buffers, const Items &items) {
  size_t bytes = items.size() * sizeof(*items.data());
  buffers.append(reinterpret_cast<const char *>(items.data()), bytes);
  return bytes;
}

static nlohmann::json describeSeries(const Series &series,
                                     std::string &buffers) {
  nlohmann::json description{{"kind", series.kindName()},
                             {"type", typeName(series.type)},
                             {"parts", nlohmann::json::array()}};
  description["sizes"] = {appendBuffer(buffers, series.gaps),
                          appendBuffer(buffers, series.words),
                          appendBuffer(buffers, series.texts.ends),
                          appendBuffer(buffers, series.texts.bytes)};
  for (const Series &part : series.parts)
    description["parts"].push_back(describeSeries(part, buffers));
  return description;
}

void checkParquetWriter(const std::string &path) {
  together([&] {
    if (world.rank == 0)
      ArrowProcess check(path);
  });
}

void writeParquet(OutputFile &file, const std::vector<std::string> &names,
                  std::vector<Series> columns) {
  for (Series &column : columns)
    column.settleTypes();
  // Rank 0 sends the types even if nobody has a row.
  std::vector<std::string> pieces;
  if (world.rank == 0 || columns[0].size() != 0) {
    nlohmann::json message{{"do", "write"}, {"names", names}};
    std::string buffers;
    for (Series &column : columns)
      message["columns"].push_back(
          describeSeries(std::exchange(column, Series()), buffers));
    pieces.push_back(ArrowProcess::encode(message));
    pieces.push_back(std::move(buffers));
  }
  std::optional<ArrowProcess> arrow;
  together([&] {
    if (world.rank == 0)
      arrow.emplace(file.path, file.descriptor());
  });
  funnel(pieces, [&](std::string_view piece) { arrow->send(piece); });
  together([&] {
    if (!arrow)
      return;
    arrow->send(ArrowProcess::encode({{"do", "finish"}}));
    arrow->receive();
  });
}

} // namespace gm::rt
