//===- GmgWriter.cpp - Writing a .gmg file --------------------------------===//
//
// Each rank encodes its part of each section. The body is then cut anew,
// between blocks, so that each rank has the checksums of what it writes. Any
// number of ranks writes the same bytes.
//
//===----------------------------------------------------------------------===//

#include "Gmg.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"

namespace gm::rt {

template <typename T>
static std::string_view bytesOf(const T &value) {
  return {reinterpret_cast<const char *>(&value), sizeof(T)};
}

namespace {
class GmgWriter {
public:
  explicit GmgWriter(OutputFile &file) : file(file) {}
  void write(const SortedGraph &graph);

private:
  /// Collective: appends the bytes of all ranks to the body.
  void append(std::string bytes);
  std::string takeWholeBlocks();
  template <typename ValueAt>
  GmgSection writeSection(int64_t count, ValueAt valueAt);
  GmgList writeTexts(const Strings &texts);
  std::vector<GmgColumn> writeColumns(const std::vector<Column> &columns);

  OutputFile &file;
  /// The size of the body so far, on all ranks.
  int64_t size = 0;
  struct Part {
    /// Where in the file each rank's bytes go.
    Ranges places;
    std::string bytes;
  };
  std::vector<Part> parts;
};
} // namespace

void GmgWriter::append(std::string bytes) {
  Ranges places = Ranges::ofCounts(std::ssize(bytes));
  for (int64_t &start : places.starts)
    start += size;
  size = places.total();
  parts.push_back({std::move(places), std::move(bytes)});
}

/// Collective: this rank's even share of the body.
std::string GmgWriter::takeWholeBlocks() {
  Ranges shares = Ranges::even((size + kGmgBlockBytes - 1) / kGmgBlockBytes);
  for (int64_t &start : shares.starts)
    start = std::min(start * kGmgBlockBytes, size);
  std::string body;
  body.reserve(shares.count());
  for (Part &part : parts) {
    const Ranges &from = part.places;
    Counts received = from.overlaps(shares.first(), shares.end());
    size_t done = body.size();
    body.resize(done + sumOf(received));
    exchangeSlices(std::string(std::move(part.bytes)).data(),
                   shares.overlaps(from.first(), from.end()), &body[done],
                   received, 1);
  }
  return body;
}

template <typename ValueAt>
GmgSection GmgWriter::writeSection(int64_t count, ValueAt valueAt) {
  Extent extent;
  for (int64_t i = 0; i < count; ++i)
    extent.add(valueAt(i));
  extent = {allReduce(extent.least, MPI_MIN),
            allReduce(extent.greatest, MPI_MAX)};
  if (extent.empty())
    extent = {0, 0};
  uint64_t base = extent.least;
  int64_t width = (std::bit_width((extent.greatest - base) | 1) + 7) / 8;
  GmgSection section{size, allReduce(count, MPI_SUM), width, extent.least,
                     extent.greatest};
  std::string bytes(count * width + sizeof(uint64_t), 0);
  for (int64_t i = 0; i < count; ++i) {
    uint64_t word = valueAt(i) - base;
    std::memcpy(&bytes[i * width], &word, sizeof(word));
  }
  bytes.resize(count * width);
  append(std::move(bytes));
  return section;
}

GmgList GmgWriter::writeTexts(const Strings &texts) {
  Ranges shares = Ranges::ofCounts(std::ssize(texts.bytes));
  GmgList list;
  list.values = writeSection(std::ssize(texts.ends), [&](int64_t i) {
    return shares.first() + texts.ends[i];
  });
  list.bytes = {size, shares.total(), 1, 0, UINT8_MAX};
  append(texts.bytes);
  return list;
}

std::vector<GmgColumn>
GmgWriter::writeColumns(const std::vector<Column> &columns) {
  std::vector<GmgColumn> stored;
  for (const Column &column : columns) {
    GmgColumn &entry = stored.emplace_back();
    entry.name = column.name;
    const Integers &values = column.values;
    if (column.type == GM_STRING) {
      entry.type = "string";
      entry.hasGaps = column.hasEmptyGaps;
      std::vector<int64_t> words = distinctValues(values);
      Strings distinct = column.textsOf(words), texts;
      WordIndex index(words);
      for (size_t i = 0; i < values.size(); ++i)
        texts.push_back(distinct[index[values[i]]]);
      entry.list = writeTexts(texts);
    } else {
      entry.type = column.type == GM_DOUBLE ? "double" : "long";
      entry.list.values = writeSection(static_cast<int64_t>(values.size()),
                                       [&](int64_t i) { return values[i]; });
    }
  }
  return stored;
}

void GmgWriter::write(const SortedGraph &graph) {
  append(world.rank == 0 ? concat(kGmgMagic, bytesOf(kGmgVersion)) : "");
  const Rows &out = graph.out;
  const NodeIds &ids = graph.ids;
  Ranges edges = Ranges::ofCounts(out.offsets[out.size()]);
  GmgDirectory directory;
  directory.nodes = ids.homes.total();
  directory.edges = edges.total();
  directory.undirected = graph.undirected;
  directory.symmetric = graph.symmetric;
  directory.idKind = static_cast<int64_t>(ids.kind);
  directory.firstId = ids.first;
  if (ids.isKeptAsText())
    directory.ids = writeTexts(ids.texts);
  else if (ids.kind == NodeIds::Kind::Integer)
    directory.ids.values = writeSection(
        ids.homes.count(), [&](int64_t i) { return ids.integers[i]; });
  directory.offsets =
      writeSection(ids.homes.count() + (world.rank + 1 == world.size),
                   [&](int64_t i) { return edges.first() + out.offsets[i]; });
  directory.targets =
      writeSection(edges.count(), [&](int64_t i) { return out.targets[i]; });
  directory.nodeColumns = writeColumns(graph.nodeColumns);
  directory.edgeColumns = writeColumns(out.columns);

  std::vector<std::string> body;
  std::vector<uint64_t> checksums;
  for (std::string_view rest = body.emplace_back(takeWholeBlocks());
       !rest.empty();
       rest.remove_prefix(std::min<size_t>(kGmgBlockBytes, rest.size())))
    checksums.push_back(gmgChecksum(rest.substr(0, kGmgBlockBytes)));
  file.append(std::move(body));
  checksums = allGatherItems<uint64_t>(checksums);
  together([&] {
    if (world.rank != 0)
      return;
    std::string rest;
    for (uint64_t checksum : checksums)
      rest += bytesOf(checksum);
    rest += directory.toJson();
    file.write(
        concat(rest, bytesOf(size), bytesOf(gmgChecksum(rest)), kGmgMagic));
  });
}

void writeGmg(const SortedGraph &graph, OutputFile &file) {
  GmgWriter(file).write(graph);
}

} // namespace gm::rt
