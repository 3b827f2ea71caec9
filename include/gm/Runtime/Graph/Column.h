//===- Column.h - The values that come with nodes or edges ------*- C++ -*-===//

#ifndef GM_RUNTIME_GRAPH_COLUMN_H
#define GM_RUNTIME_GRAPH_COLUMN_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Graph/KeyMap.h"
#include "gm/Runtime/Graph/Routing.h"

#include <memory>

namespace gm::rt {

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
  /// In the row, from 1.
  int position = 0;
};

struct Column : ColumnHeading {
  /// Writes the values as a property array of `as`, which is their type or, for
  /// integers, any type of number that they fit.
  void storeAs(gm_type as, void *array) const;
  /// Collective: some of its values as text.
  Strings textsOf(const std::vector<int64_t> &words) const;
  /// One of its values, which are numbers.
  double realOf(gm_word word) const;

  /// `GM_BOOL`, a number, or `GM_STRING` for words of `texts`. Real numbers
  /// that all happen to be integers stay `GM_LONG`, which takes half the room.
  gm_type type = GM_LONG;
  /// Which of the loader's requests it answers.
  int request = -1;
  std::shared_ptr<TextPool> texts;
  Integers values;
  /// An empty text stands for a missing value. Among reals, NaN always does.
  bool hasEmptyGaps = false;
  /// The places in `values` of the nodes that the file has no row for. They
  /// hold zero until the loader has dealt with them.
  std::vector<int64_t> absentRows;
};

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
