//===- Gmg.h - The layout of a .gmg file ------------------------*- C++ -*-===//
//
// docs/graph-files.md specifies it. The body is a row of sections, each an
// array of integers of one width, so a rank finds its part of each by
// arithmetic. The body has a checksum for each block, and the trailer one for
// all that follows the body.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_GMG_H
#define GM_RUNTIME_IO_GMG_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gm::rt {

constexpr std::string_view kGmgMagic = "\x89GMG\r\n\x1A\n";
constexpr int64_t kGmgVersion = 1;
constexpr int64_t kGmgBlockBytes = int64_t{1} << 18;

struct GmgPreamble {
  char magic[8];
  int64_t version;
};

struct GmgTrailer {
  /// From the start of the file, so the preamble counts.
  int64_t bodyBytes;
  /// Of the checksums of the blocks and the directory, which lie between the
  /// body and this.
  uint64_t checksum;
  char magic[8];
};

/// Item i is `base` plus the little-endian number at `at + i * width`.
struct GmgSection {
  int64_t at = 0;
  int64_t count = 0;
  int64_t width = 0;
  int64_t base = 0;
  /// No item is greater.
  int64_t most = 0;
};

/// Numbers; or texts, and then `values` holds where each ends in `bytes`.
struct GmgList {
  GmgSection values;
  GmgSection bytes;
};

struct GmgColumn {
  std::string name;
  /// "long", "double" or "string".
  std::string type;
  GmgList list;
  /// An empty text in it is a missing value. The key is written only if so.
  bool hasGaps = false;
};

struct GmgDirectory {
  std::string toJson() const;
  /// Throws `std::exception`.
  static GmgDirectory fromJson(std::string_view text);

  int64_t nodes = 0;
  int64_t edges = 0;
  bool undirected = false;
  bool symmetric = false;
  /// A `NodeIds::Kind`.
  int64_t idKind = 0;
  int64_t firstId = 0;
  GmgList ids;
  /// One more than there are nodes.
  GmgSection offsets;
  GmgSection targets;
  std::vector<GmgColumn> nodeColumns;
  std::vector<GmgColumn> edgeColumns;
};

/// XXH3 of 64 bits.
uint64_t gmgChecksum(std::string_view bytes);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_GMG_H
