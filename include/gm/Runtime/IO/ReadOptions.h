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

/// What becomes of a missing value, where it is read.
struct MissingRule {
  enum class Action {
    Stop,
    /// Leave the row out. A node without a row goes with its edges.
    Skip,
    /// Read `value` in its place.
    Fill,
    /// A column of a known type gets zero. Any other keeps the gap, as NaN or
    /// an empty text.
    Keep
  };

  Action action = Action::Stop;
  std::string value;
  /// The name or position that the user gave, or nothing for every column.
  std::string column;
};

/// How `--simple` makes one value of those of parallel edges.
struct MergeRule {
  enum class How { Sum, Mean, Min, Max, First };

  How how = How::Sum;
  /// As for `MissingRule`.
  std::string column;
};

/// What "01/02/03" means.
enum class DateOrder { DayFirst, MonthFirst, YearFirst };

enum class IdSpelling {
  /// As written: "7.0" and "7" are two nodes.
  Text,
  /// Whole numbers in any spelling.
  Integer
};

struct ReadOptions {
  std::string format;
  std::string nodesPath;
  bool undirected = false;
  /// No comment in the file adds reverse edges.
  bool directed = false;
  bool typedMesh = false;
  /// Parallel edges are merged, and self-loops dropped.
  bool simple = false;
  std::vector<MergeRule> merges;
  /// The edges of a table get the column `Column::kRowNumbers`.
  bool numbersRows = false;
  /// The names of the values in an adjacency list.
  std::optional<std::vector<std::string>> nodeValues, edgeValues;

  /// A blank stands for any run of spaces and tabs.
  std::optional<char> separator, nodesSeparator;
  std::optional<bool> header, nodesHeader;
  std::optional<DecimalMark> decimal;
  std::optional<DateOrder> dates;
  std::string encoding;
  int64_t skipLines = 0;
  /// The columns of an edge's ends, by name or position.
  std::string sourceColumn;
  std::string targetColumn;
  /// That of the ids in the node table.
  std::string nodesIdColumn;
  std::optional<IdSpelling> ids;
  /// Whether a line such as "#tag other" is a row, and not a comment.
  std::optional<bool> hashIds;
  /// Of two for one column, the later counts.
  std::vector<MissingRule> missing;

  /// How many bytes are read at a time.
  size_t pieceBytes = size_t{1} << 18;
  /// Where in a file the share of each rank but the first begins. If this is
  /// empty, the shares are equal. The result never depends on it.
  std::vector<int64_t> shareStarts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_READOPTIONS_H
