//===- GmgReader.cpp - Reading a rank's part of a .gmg file ---------------===//
//
// Checksums catch damage. The structure is checked too, so that no file,
// however it was made, can lead outside an array.
//
//===----------------------------------------------------------------------===//

#include "Gmg.h"
#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
/// The body of the file, which hands out only bytes that it has verified.
class Body {
public:
  explicit Body(const std::string &path) : file(path) {}

  /// Checks the frame of the file, and returns the directory's text.
  std::string open();
  void checkSection(const GmgSection &section, int64_t count) const;
  Integers read(const GmgSection &section, int64_t first, int64_t end);
  Strings readTexts(const GmgList &list, int64_t first, int64_t end);
  /// Verifies this rank's share of a section that is not needed.
  void verify(const GmgSection &section);

  void require(bool condition, const char *what) const {
    if (!condition)
      throw InputError(concat("the file is damaged: ", what), file.path);
  }

  const InputFile file;

private:
  /// The rest of the block that holds byte `at`. Eight more may be read.
  std::string_view from(int64_t at);

  int64_t size = 0, current = -1;
  std::vector<uint64_t> checksums;
  std::string block = std::string(kGmgBlockBytes + 8, 0);
};
} // namespace

std::string Body::open() {
  GmgPreamble preamble{};
  GmgTrailer trailer{};
  file.readAt(0, &preamble, sizeof(preamble));
  if (std::string_view(preamble.magic, 8) != kGmgMagic)
    throw InputError("this is not a .gmg file, or its start is damaged",
                     file.path);
  int64_t trailerAt = file.size - int64_t{sizeof(trailer)};
  if (trailerAt >= int64_t{sizeof(preamble)})
    file.readAt(trailerAt, &trailer, sizeof(trailer));
  if (preamble.version > kGmgVersion)
    throw InputError(concat("the file has version ", preamble.version,
                            " of the format, and this program reads up to ",
                            kGmgVersion, "; it is newer or damaged"),
                     file.path);
  require(std::string_view(trailer.magic, 8) == kGmgMagic,
          "its end is missing, as if it was cut short");
  size = trailer.bodyBytes;
  require(size > 0 && size <= trailerAt, "its trailer is wrong");
  int64_t blocks = (size + kGmgBlockBytes - 1) / kGmgBlockBytes;
  constexpr int64_t kLongestDirectory = int64_t{1} << 26;
  require(Extent{0, kLongestDirectory}.contains(trailerAt - size - 8 * blocks),
          "its trailer is wrong");

  std::string rest(trailerAt - size, 0);
  file.readAt(size, rest.data(), rest.size());
  require(gmgChecksum(rest) == trailer.checksum,
          "the checksum of its directory is wrong");
  checksums.resize(blocks);
  std::memcpy(checksums.data(), rest.data(), 8 * blocks);
  from(0);
  return rest.substr(8 * blocks);
}

std::string_view Body::from(int64_t at) {
  int64_t index = at / kGmgBlockBytes, start = index * kGmgBlockBytes;
  std::string_view bytes(block.data(), std::min(kGmgBlockBytes, size - start));
  if (std::exchange(current, index) != index &&
      (file.readAt(start, block.data(), bytes.size()) != bytes.size() ||
       gmgChecksum(bytes) != checksums[index]))
    require(false, concat("the checksum of the bytes from ", start, " to ",
                          start + bytes.size(), " is wrong")
                       .c_str());
  return bytes.substr(at - start);
}

void Body::checkSection(const GmgSection &section, int64_t count) const {
  require(section.count == count && Extent{0, size}.contains(count) &&
              Extent{1, 8}.contains(section.width) &&
              Extent{0, size - count * section.width}.contains(section.at),
          "its directory is wrong");
}

template <typename T>
static void decode(const char *bytes, const GmgSection &section, int64_t count,
                   void *into) {
  uint64_t mask = ~uint64_t{0} >> (64 - 8 * section.width), base = section.base;
  for (int64_t i = 0, width = section.width; i < count; ++i) {
    uint64_t word = 0;
    std::memcpy(&word, bytes + i * width, sizeof(word));
    static_cast<T *>(into)[i] = static_cast<T>((word & mask) + base);
  }
}

Integers Body::read(const GmgSection &section, int64_t first, int64_t end) {
  int64_t width = section.width;
  Integers values(end - first,
                  section.base < INT32_MIN || section.most > INT32_MAX);
  auto *decoder = values.isWide() ? decode<int64_t> : decode<int32_t>;
  for (int64_t next = first; next < end;) {
    int64_t at = section.at + next * width;
    std::string_view bytes = from(at);
    int64_t count = std::min(std::ssize(bytes) / width, end - next);
    std::string straddling;
    if (count == 0) {
      straddling = bytes;
      straddling.append(from(at + std::ssize(bytes)).data(), 8);
      bytes = straddling;
      count = 1;
    }
    decoder(bytes.data(), section, count, values.address(next - first));
    next += count;
  }
  return values;
}

Strings Body::readTexts(const GmgList &list, int64_t first, int64_t end) {
  int64_t start = first == 0 ? 0 : read(list.values, first - 1, first)[0];
  Integers ends = read(list.values, first, end);
  Strings texts;
  for (size_t i = 0; i < ends.size(); ++i) {
    require(start >= 0 && ends[i] >= start && ends[i] <= list.bytes.count &&
                ends[i] - start >= texts.start(i),
            "its texts are out of order");
    texts.ends.push_back(ends[i] - start);
  }
  for (int64_t left = texts.start(texts.size()); left > 0;) {
    std::string_view bytes =
        from(list.bytes.at + start + std::ssize(texts.bytes)).substr(0, left);
    texts.bytes += bytes;
    left -= std::ssize(bytes);
  }
  return texts;
}

void Body::verify(const GmgSection &section) {
  Ranges shares = Ranges::even(section.count * section.width);
  for (int64_t at = shares.first(); at < shares.end();)
    at += std::ssize(from(section.at + at));
}

namespace {
class GmgReader : public GraphReader {
public:
  GmgReader(const std::string &path, const ReadOptions &options)
      : body(requireEverywhere(path)), options(options) {}

  void readHeader() override;
  std::optional<SortedGraph> readSorted(Homes homes) override {
    if (addsReverseEdges() || !options.nodesPath.empty())
      return std::nullopt;
    return readAll(homes);
  }
  RawGraph read() override {
    return unsortGraph(readAll(Homes::EvenWork), addsReverseEdges());
  }

private:
  bool addsReverseEdges() const {
    return options.undirected && !directory.undirected;
  }
  void checkList(const GmgList &list, int64_t count, bool isText) const;
  void offer(const std::vector<GmgColumn> &columns, int64_t count,
             size_t position, ColumnChoice &choice) const;
  Array<int64_t> readOffsets(const Ranges &homes);
  void readIds(NodeIds &ids);
  void readTargets(Rows &rows, int64_t firstEdge);
  std::vector<Column> readColumns(const std::vector<GmgColumn> &stored,
                                  const ColumnChoice &choice, int64_t first,
                                  int64_t end);
  SortedGraph readAll(Homes homes);

  Body body;
  const ReadOptions &options;
  GmgDirectory directory;
};
} // namespace

void GmgReader::checkList(const GmgList &list, int64_t count,
                          bool isText) const {
  body.checkSection(list.values, count);
  if (isText)
    body.checkSection(list.bytes, list.bytes.count);
}

void GmgReader::offer(const std::vector<GmgColumn> &columns, int64_t count,
                      size_t position, ColumnChoice &choice) const {
  choice.hasNoRows = count == 0;
  choice.isStored = true;
  for (const GmgColumn &column : columns) {
    checkList(column.list, count, column.type == "string");
    const GmgSection &values = column.list.values;
    choice.nonWeights[static_cast<int>(position)] = whyNoWeight(
        column.name,
        column.type == "long" ? Extent{values.base, values.most} : Extent());
    choice.offer(column.name, body.file.path, position++);
  }
}

void GmgReader::readHeader() {
  std::string text = body.open();
  try {
    directory = GmgDirectory::fromJson(text);
  } catch (const std::exception &) {
    body.require(false, "its directory is wrong");
  }
  body.require(Extent{0, body.file.size}.contains(directory.nodes) &&
                   Extent{0, 3}.contains(directory.idKind) &&
                   directory.firstId <=
                       INT64_MAX - std::max<int64_t>(directory.nodes - 1, 0),
               "its directory is wrong");
  body.checkSection(directory.offsets, directory.nodes + 1);
  body.checkSection(directory.targets, directory.edges);
  if (directory.idKind != 0)
    checkList(directory.ids, directory.nodes, directory.idKind > 1);
  offer(directory.nodeColumns, directory.nodes, 2, nodeColumns);
  offer(directory.edgeColumns, directory.edges, 3, edgeColumns);
}

/// They count from the first edge of the file.
Array<int64_t> GmgReader::readOffsets(const Ranges &homes) {
  Integers stored =
      body.read(directory.offsets, homes.first(), homes.end() + 1);
  Array<int64_t> offsets(stored.size());
  for (size_t i = 0; i < stored.size(); ++i)
    offsets[i] = stored[i];
  int64_t first = offsets[0], end = offsets[homes.count()];
  body.require(std::is_sorted(offsets.begin(), offsets.end()) && first >= 0 &&
                   end <= directory.edges &&
                   (homes.first() != 0 || first == 0) &&
                   (homes.end() != homes.total() || end == directory.edges),
               "its rows are out of order");
  return offsets;
}

void GmgReader::readIds(NodeIds &ids) {
  ids.kind = static_cast<NodeIds::Kind>(directory.idKind);
  ids.first = directory.firstId;
  // One more is read, so that the order is checked across ranks too.
  int64_t first = ids.homes.first(), count = ids.homes.count();
  int64_t end = std::min(ids.homes.end() + 1, ids.homes.total());
  bool isValid = true;
  if (ids.kind == NodeIds::Kind::Integer) {
    Integers values = body.read(directory.ids.values, first, end);
    for (size_t i = 0; i < values.size(); ++i) {
      isValid &= i == 0 || values[i - 1] < values[i];
      ids.integers.push_back(values[i]);
    }
    ids.integers.resize(count);
  } else if (ids.isKeptAsText()) {
    Strings &texts = ids.texts = body.readTexts(directory.ids, first, end);
    for (size_t i = 0; i < texts.size(); ++i)
      isValid &= (i == 0 || ids.less(texts[i - 1], texts[i])) &&
                 (!ids.isNumeric() || isPlainInteger(texts[i]));
    texts.ends.resize(count);
    texts.bytes.resize(texts.start(count));
  }
  body.require(isValid, "its ids are out of order");
}

void GmgReader::readTargets(Rows &rows, int64_t firstEdge) {
  rows.targets = body.read(directory.targets, firstEdge,
                           firstEdge + rows.offsets[rows.size()]);
  Extent extent;
  extent.add(rows.targets);
  body.require(extent.least >= 0 && extent.greatest < directory.nodes,
               "an edge leads to no node");
  body.require(areRowsSorted(rows), "its rows are out of order");
}

/// Collective.
std::vector<Column> GmgReader::readColumns(const std::vector<GmgColumn> &stored,
                                           const ColumnChoice &choice,
                                           int64_t first, int64_t end) {
  std::vector<Column> columns;
  std::vector<bool> isRead(stored.size());
  for (const Pick &pick : choice.picked) {
    size_t index = pick.heading.position - choice.offered[0].position;
    isRead[index] = true;
    const GmgColumn &source = stored[index];
    Column &column = columns.emplace_back();
    static_cast<ColumnHeading &>(column) = pick.heading;
    column.request = pick.request;
    column.hasEmptyGaps = source.hasGaps;
    together([&] {
      if (source.type != "string") {
        column.type = source.type == "double" ? GM_DOUBLE : GM_LONG;
        column.values = body.read(source.list.values, first, end);
        return;
      }
      column.type = GM_STRING;
      column.texts = std::make_shared<TextPool>();
      Strings texts = body.readTexts(source.list, first, end);
      column.values = Integers(texts.size());
      for (size_t i = 0; i < texts.size(); ++i)
        column.values.set(i, column.texts->add(texts[i], 0));
    });
  }
  together([&] {
    for (size_t index = 0; index < stored.size(); ++index) {
      if (isRead[index])
        continue;
      body.verify(stored[index].list.values);
      if (stored[index].type == "string")
        body.verify(stored[index].list.bytes);
    }
  });
  return columns;
}

SortedGraph GmgReader::readAll(Homes how) {
  SortedGraph graph;
  Rows &out = graph.out;
  Ranges &homes = graph.ids.homes = Ranges::even(directory.nodes);
  together([&] { out.offsets = readOffsets(homes); });
  if (how == Homes::EvenWork && world.size > 1) {
    homes = balanceWork(homes, out.degrees(), world.size);
    together([&] { out.offsets = readOffsets(homes); });
  }
  int64_t firstEdge = out.offsets[0], endEdge = out.offsets[out.size()];
  for (int64_t &offset : out.offsets)
    offset -= firstEdge;
  together([&] {
    readIds(graph.ids);
    readTargets(out, firstEdge);
  });
  graph.nodeColumns = readColumns(directory.nodeColumns, nodeColumns,
                                  homes.first(), homes.end());
  out.columns =
      readColumns(directory.edgeColumns, edgeColumns, firstEdge, endEdge);
  graph.undirected = directory.undirected;
  graph.symmetric = directory.symmetric;
  return graph;
}

std::unique_ptr<GraphReader> openGmg(const std::string &path,
                                     const ReadOptions &options) {
  return std::make_unique<GmgReader>(path, options);
}

} // namespace gm::rt
