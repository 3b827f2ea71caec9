//===- Column.h - The values that come with nodes or edges ------*- C++ -*-===//

#ifndef GM_RUNTIME_GRAPH_COLUMN_H
#define GM_RUNTIME_GRAPH_COLUMN_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Graph/KeyMap.h"
#include "gm/Runtime/Graph/Routing.h"

#include <memory>

namespace gm::rt {

/// What the lines of an input stand for. In one of several files, a line has
/// the number of its file in its high bits.
struct Places {
  static constexpr int kLineBits = 40;
  /// The line before the first of a file.
  static int64_t startOf(size_t file) {
    return static_cast<int64_t>(file + 1) << kLineBits;
  }
  static bool namesFile(int64_t line) { return line >> kLineBits != 0; }
  static size_t fileOf(int64_t line) {
    return namesFile(line) ? (line >> kLineBits) - 1 : 0;
  }
  /// For a line that was counted from a point with others `before` it.
  static int64_t shift(int64_t line, int64_t before) {
    return namesFile(line) ? line : line + before;
  }

  /// "path:line", or "path, row N", where the first line is row 0.
  std::string at(int64_t line) const;

  std::vector<std::string> files;
  bool countsRows = false;
};

/// The distinct texts that one rank has read for a column. A text stays where
/// it was read; the word that stands for it travels with its node or edge.
class TextPool {
public:
  TextPool() { add("", 0); }

  /// The word for `text`, which stands on `line` of the file. Zero is "".
  gm_word add(std::string_view text, int64_t line);
  /// Adds the texts of a pool that has counted lines from `linesBetween`
  /// further on, and changes its words in a field of `rows` to those of this
  /// one.
  void absorb(const TextPool &later, int64_t linesBetween, RowBuffer &rows,
              size_t field);
  /// Makes up for the lines that earlier ranks have read.
  void shiftLines(int64_t earlierLines);

  /// Collective: the texts that some words stand for.
  Strings textsOf(const std::vector<int64_t> &words) const;
  /// Collective: a line on which each stands, or zero.
  std::vector<int64_t> linesOf(const std::vector<int64_t> &words) const;

private:
  StringSet texts;
  std::vector<int64_t> lines;
};

/// What a file says about a column, before any of it is read.
struct ColumnHeading {
  /// "column 3 (weight)".
  std::string describe() const;

  /// From the header, or empty.
  std::string name;
  std::string file;
  /// In the row, from 1; or 0 if it is in no table.
  int position = 0;
};

/// All of a column but its values.
struct ColumnTraits : ColumnHeading {
  /// The `request` of the columns that the loader adds: twice the number of
  /// each edge's row in the input, plus one if it is that row's reverse; and
  /// whether a node would be there without its edges.
  static constexpr int kRowNumbers = -2, kIsListed = -3;

  /// Where a line of the input is, or for zero the input itself.
  std::string at(int64_t line) const;

  /// `GM_BOOL`, a number, or `GM_STRING` for words of `texts`. Real numbers
  /// that all happen to be integers stay `GM_LONG`, which takes half the room.
  gm_type type = GM_LONG;
  /// Which of the loader's requests it answers.
  int request = -1;
  std::shared_ptr<TextPool> texts;
  /// Null if the lines are those of `file`.
  std::shared_ptr<const Places> places;
  /// An empty text stands for a missing value. Among reals, NaN always does.
  bool hasEmptyGaps = false;
  /// Its numbers are seconds, and came from dates or times.
  bool holdsTimes = false;
  /// Texts of parallel edges were dropped, where numbers would have been added.
  bool lostTerms = false;
  /// What it holds if that is no weight, such as "ids".
  std::string nonWeight;
};

struct Column : ColumnTraits {
  Column clone() const { return {*this, values.clone(), absentRows}; }
  /// Writes the values as a property array of `as`, which is their type or, for
  /// integers, any type of number that they fit.
  void storeAs(gm_type as, void *array) const;
  /// Collective: some of its values as text.
  Strings textsOf(const std::vector<int64_t> &words) const;
  /// One of its values, which are numbers.
  double realOf(gm_word word) const;
  /// Whether one of its values stands for a missing one.
  bool isGap(gm_word word) const;

  Integers values;
  /// The places in `values` of the nodes that the file has no row for. They
  /// hold zero until the loader has dealt with them.
  std::vector<int64_t> absentRows;
};

/// Collective: the input's rows, as many for each rank. `numbers` are the
/// values of a column of `kRowNumbers`.
Ranges shareRowsEvenly(const Integers &numbers);

/// The one that answers a request, or null.
const Column *findRequested(const std::vector<Column> &columns, int request);

/// The distinct values, ascending.
std::vector<int64_t> distinctValues(const Integers &values);

/// The place of each word in a list of distinct ones, ascending.
class WordIndex {
public:
  explicit WordIndex(const std::vector<int64_t> &words);
  int64_t operator[](int64_t word) const { return places.lookup(word) - 1; }

private:
  KeyMap<int64_t> places;
};

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_COLUMN_H
