//===- ColumnValues.cpp - From a column to a property ---------------------===//

#include "Values.h"

#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

/// Collective: the numbers of all texts in a row. A vector is written as a
/// sequence is, and an empty text gives zeros.
static std::vector<gm_word> parseVectors(const Type &number, int64_t lanes,
                                         const Strings &texts,
                                         const Blame &blame) {
  Type sequence;
  sequence.kind = Type::Kind::Collection;
  sequence.parts = {number};
  std::vector<gm_word> lists = parseValues(sequence, texts, {}, blame);
  Contents contents = contentsOf(sequence, lists);
  for (gm_word list : lists)
    freeValue(sequence, list);
  std::vector<gm_word> numbers(texts.size() * lanes);
  together([&] {
    const gm_word *next = contents.items.data();
    for (size_t i = 0; i < texts.size(); next += contents.sizes[i++]) {
      if (contents.sizes[i] != lanes && !texts[i].empty())
        throw blame(i, concat("expected ", countOf(lanes, "number"), ", found ",
                              contents.sizes[i]));
      std::copy_n(next, contents.sizes[i], numbers.data() + i * lanes);
    }
  });
  return numbers;
}

void storeColumn(const Type &type, gm_word handle, const Column &column,
                 const Graphs &graphs) {
  const Type &value = type.value();
  auto *property = reinterpret_cast<gm_property *>(handle);
  if (!isReadAsText(value))
    return column.storeAs(value.word, property->values);

  std::vector<int64_t> texts = distinctValues(column.values);
  std::vector<int64_t> lines = column.texts->linesOf(texts);
  Blame blame = [&](size_t i, const std::string &message) {
    return InputError(concat(column.describe(), ": ", message),
                      column.at(lines[i]));
  };
  WordIndex places(texts);
  if (value.kind == Type::Kind::Vector) {
    int64_t lanes = property->lanes;
    std::vector<gm_word> numbers =
        parseVectors(value.key(), lanes, column.textsOf(texts), blame);
    for (size_t at = 0; at < column.values.size(); ++at)
      for (int64_t lane = 0; lane < lanes; ++lane)
        storeWord(value.key().word, property->values, at * lanes + lane,
                  numbers[places[column.values[at]] * lanes + lane]);
    return;
  }
  std::vector<gm_word> words =
      parseValues(value, column.textsOf(texts), graphs, blame);
  graphs[type.key().graph]->forEachOwned(
      type.key().word, [&](gm_word element, int64_t at) {
        gm_word word = words[places[column.values[at]]];
        if (value.kind != Type::Kind::Collection)
          return storeWord(value.word, property->values, at, word);
        gm_collection_combine(
            gm_table_element(reinterpret_cast<gm_table *>(handle), element, ""),
            GM_ASSIGN, reinterpret_cast<gm_collection *>(word));
      });
  for (gm_word word : words)
    freeValue(value, word);
}

} // namespace gm::rt
