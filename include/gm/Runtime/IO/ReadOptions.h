//===- ReadOptions.h - What the user says about the input -------*- C++ -*-===//
//
// What can be detected is, unless it is given here.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_READOPTIONS_H
#define GM_RUNTIME_IO_READOPTIONS_H

#include "gm/Runtime/IO/Scalars.h"

#include <vector>

namespace gm::rt {

struct ReadOptions {
  std::string format;
  std::string nodesPath;
  bool undirected = false;
  bool typedMesh = false;
  /// The names of the values in an adjacency list.
  std::optional<std::vector<std::string>> nodeValues, edgeValues;

  /// A blank stands for any run of spaces and tabs.
  std::optional<char> separator, nodesSeparator;
  std::optional<bool> header, nodesHeader;
  std::optional<DecimalMark> decimal;
  std::string encoding;
  int64_t skipLines = 0;
  /// The columns of an edge's ends, by name or position.
  std::string sourceColumn;
  std::string targetColumn;

  /// How many bytes are read at a time.
  size_t pieceBytes = size_t{1} << 18;
  /// Where in a file the share of each rank but the first begins. If this is
  /// empty, the shares are equal. The result never depends on it.
  std::vector<int64_t> shareStarts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_READOPTIONS_H
