//===- GreenMarlBinary.cpp - The .bin files of Green-Marl's library -------===//
//
// A magic word, the widths of a node and of an edge index, the two counts, and
// then the offsets and targets of a CSR. Files are big-endian, but for old
// ones.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
class BinaryReader : public GraphReader {
public:
  BinaryReader(const std::string &path, const ReadOptions &options)
      : file(requireEverywhere(path)), undirected(options.undirected) {}

  void readHeader() override {
    constexpr int64_t kMagic = 0x03939999;
    isBigEndian = file.head(1) == "\x03";
    std::vector<int64_t> words = readNumbers(0, 3, 4);
    nodeBytes = words[1];
    edgeBytes = words[2];
    auto isWidth = [](int64_t bytes) { return bytes == 4 || bytes == 8; };
    if (words[0] != kMagic || !isWidth(nodeBytes) || !isWidth(edgeBytes))
      fail("this is not a Green-Marl binary graph");
    nodes = readNumbers(12, 1, nodeBytes)[0];
    edges = readNumbers(12 + nodeBytes, 1, edgeBytes)[0];
    offsetsAt = 12 + nodeBytes + edgeBytes;
    bool mayFit = Extent{0, file.size}.contains(nodes) &&
                  Extent{0, file.size}.contains(edges);
    targetsAt = mayFit ? offsetsAt + (nodes + 1) * edgeBytes : 0;
    if (!mayFit || targetsAt + edges * nodeBytes != file.size)
      fail(concat("the header declares ", countOf(nodes, "node"), " and ",
                  countOf(edges, "edge"), ", which do not make the file's ",
                  countOf(file.size, "byte")));
  }

  RawGraph read() override {
    RawGraph raw;
    raw.undirected = undirected;
    together([&] { readEdges(raw.edges.rows); });
    declareNodes(raw, 0, {nodes, file.path});
    return raw;
  }

private:
  [[noreturn]] void fail(const std::string &message) const {
    throw InputError(message, file.path);
  }

  std::vector<int64_t> readNumbers(int64_t at, int64_t count,
                                   int64_t width) const {
    std::vector<unsigned char> bytes(count * width);
    if (file.readAt(at, bytes.data(), bytes.size()) != bytes.size())
      fail("the file ends too early; it was cut short");
    std::vector<int64_t> numbers(count);
    for (int64_t i = 0; i < count; ++i) {
      uint64_t number = 0;
      for (int64_t k = 0; k < width; ++k)
        number =
            number << 8 | bytes[i * width + (isBigEndian ? k : width - 1 - k)];
      numbers[i] = static_cast<int64_t>(number);
    }
    return numbers;
  }

  void readEdges(RowBuffer &rows) const {
    Ranges shares = Ranges::even(nodes);
    std::vector<int64_t> offsets = readNumbers(
        offsetsAt + shares.first() * edgeBytes, shares.count() + 1, edgeBytes);
    if (!std::is_sorted(offsets.begin(), offsets.end()) || offsets[0] < 0 ||
        offsets.back() > edges || (shares.first() == 0 && offsets[0] != 0) ||
        (shares.end() == nodes && offsets.back() != edges))
      fail("the offsets of the rows are damaged");

    constexpr int64_t kPiece = int64_t{1} << 16;
    int64_t row = 0;
    for (int64_t at = offsets[0]; at < offsets.back();) {
      for (int64_t target :
           readNumbers(targetsAt + at * nodeBytes,
                       std::min(kPiece, offsets.back() - at), nodeBytes)) {
        while (offsets[row + 1] <= at)
          ++row;
        int64_t source = shares.first() + row;
        if (target < 0 || target >= nodes)
          fail(concat("edge ", at, ": expected a node from 0 to ", nodes - 1,
                      ", found ", target));
        std::array ends{source, target, source};
        rows.append(&ends[0]);
        if (undirected && source != target)
          rows.append(&ends[1]);
        ++at;
      }
    }
  }

  InputFile file;
  bool undirected;
  bool isBigEndian = true;
  int64_t nodeBytes = 0, edgeBytes = 0, nodes = 0, edges = 0;
  int64_t offsetsAt = 0, targetsAt = 0;
};
} // namespace

std::unique_ptr<GraphReader> openGreenMarlBinary(const std::string &path,
                                                 const ReadOptions &options) {
  return std::make_unique<BinaryReader>(path, options);
}

} // namespace gm::rt
