//===- Values.h - Values of any type, coming and going ----------*- C++ -*-===//
//
// Ids live on other ranks, so values are converted in batches, and each rank
// brings its own. A batch of collections becomes one batch of all their items.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_MAIN_VALUES_H
#define GM_RUNTIME_MAIN_VALUES_H

#include "StringWords.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/Main/Signature.h"

namespace gm::rt {

/// By the numbers of `Signature::numbered`.
using Graphs = std::vector<Graph *>;

/// Collective.
Series seriesOf(const Type &type, std::vector<gm_word> words,
                const Graphs &graphs);
/// Collective: the same for some elements of a property of `value`s.
Series seriesOfProperty(const Type &value, gm_word property,
                        const RowBatch &rows, const Graphs &graphs);

/// Collective: gives the owned elements of a property the values of a column.
void storeColumn(const Type &type, gm_word property, const Column &column,
                 const Graphs &graphs);
/// Whether a column is read as text, and converted once there is a graph.
inline bool isReadAsText(const Type &value) { return value.word >= GM_NODE; }

/// Makes the error for the text at an index.
using Blame = std::function<InputError(size_t, const std::string &message)>;

/// Collective. Without `graphs`, it checks all but ids, and nodes are NIL.
std::vector<gm_word> parseValues(const Type &type, const Strings &texts,
                                 const Graphs &graphs, const Blame &blame);

/// Collective: the same for one text that all ranks have.
gm_word parseArgument(const Parameter &parameter, const std::string &text,
                      const Graphs &graphs);

/// What some collections hold, all in a row.
struct Contents {
  std::vector<int64_t> sizes;
  std::vector<gm_word> items;
  /// Only for maps.
  std::vector<gm_word> values;
};

/// Items that are collections are lent.
Contents contentsOf(const Type &type, const std::vector<gm_word> &words);
/// Items that are collections are freed.
std::vector<gm_word> makeCollections(const Type &type,
                                     const Contents &contents);

/// Frees the word if it is a collection.
void freeValue(const Type &type, gm_word word);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_VALUES_H
