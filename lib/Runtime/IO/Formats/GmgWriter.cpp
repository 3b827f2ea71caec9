//===- GmgWriter.cpp - Writing a .gmg file --------------------------------===//
//
// Each rank encodes its part of a section in pieces, and rank 0 writes them in
// turn, so the ranks need no common file system and any number of them writes
// the same bytes.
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
  void append(std::string_view bytes);
  void endBlock();
  template <typename Encode>
  void writePieces(int64_t count, Encode encode);
  template <typename ValueAt>
  GmgSection writeSection(int64_t count, ValueAt valueAt);
  GmgList writeTexts(const Strings &texts);
  std::vector<GmgColumn> writeColumns(const std::vector<Column> &columns);

  OutputFile &file;
  /// The size of the body so far, on all ranks.
  int64_t size = sizeof(GmgPreamble);
  std::string block, checksums;
};
} // namespace

void GmgWriter::endBlock() {
  checksums += bytesOf(gmgChecksum(block));
  file.write(block);
  block.clear();
}

void GmgWriter::append(std::string_view bytes) {
  while (!bytes.empty()) {
    std::string_view part = bytes.substr(0, kGmgBlockBytes - block.size());
    block += part;
    bytes.remove_prefix(part.size());
    if (block.size() == kGmgBlockBytes)
      endBlock();
  }
}

/// Collective: `encode(first, end)` gives the bytes of some of `count` items.
template <typename Encode>
void GmgWriter::writePieces(int64_t count, Encode encode) {
  constexpr int64_t kPiece = int64_t{1} << 18;
  Counts counts = allGather(count);
  for (int rank = 0; rank < world.size; ++rank) {
    for (int64_t first = 0; first < counts[rank]; first += kPiece) {
      std::vector<std::string> outgoing(world.size);
      if (rank == world.rank)
        outgoing[0] = encode(first, std::min(first + kPiece, count));
      std::vector<char> bytes = allToAll(outgoing);
      together([&] { append({bytes.data(), bytes.size()}); });
    }
  }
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
  writePieces(count, [&](int64_t first, int64_t end) {
    std::string bytes((end - first) * width + 8, 0);
    for (int64_t i = first; i < end; ++i) {
      uint64_t word = valueAt(i) - base;
      std::memcpy(&bytes[(i - first) * width], &word, sizeof(word));
    }
    bytes.resize(bytes.size() - 8);
    return bytes;
  });
  size += section.count * width;
  return section;
}

GmgList GmgWriter::writeTexts(const Strings &texts) {
  Ranges shares = Ranges::ofCounts(std::ssize(texts.bytes));
  GmgList list;
  list.values = writeSection(std::ssize(texts.ends), [&](int64_t i) {
    return shares.first() + texts.ends[i];
  });
  list.bytes = {size, shares.total(), 1, 0, UINT8_MAX};
  writePieces(shares.count(), [&](int64_t first, int64_t end) {
    return texts.bytes.substr(first, end - first);
  });
  size += shares.total();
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
  block = concat(kGmgMagic, bytesOf(kGmgVersion));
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

  together([&] {
    if (world.rank != 0)
      return;
    if (!block.empty())
      endBlock();
    std::string rest = checksums + directory.toJson();
    file.write(
        concat(rest, bytesOf(size), bytesOf(gmgChecksum(rest)), kGmgMagic));
  });
}

void writeGmg(const SortedGraph &graph, OutputFile &file) {
  GmgWriter(file).write(graph);
}

} // namespace gm::rt
