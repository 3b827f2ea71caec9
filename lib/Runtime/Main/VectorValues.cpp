//===- VectorValues.cpp - Vectors, to and from text -----------------------===//

#include "VectorValues.h"

#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

Strings formatVectors(gm_type type, const gm_property &property,
                      const std::vector<int64_t> &indices, Syntax syntax) {
  Strings cells;
  for (int64_t index : indices) {
    std::string text = "[";
    for (int64_t lane = 0; lane < property.lanes; ++lane)
      appendNumber(
          text += lane == 0 ? "" : ", ", type,
          loadWord(type, property.values, index * property.lanes + lane),
          Syntax::Json);
    appendText(cells.bytes, text += ']',
               syntax == Syntax::Json ? Syntax::Plain : syntax);
    cells.endString();
  }
  return cells;
}

std::vector<gm_word> parseVectors(const Type &number, int64_t lanes,
                                  const Strings &texts, const Blame &blame) {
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

} // namespace gm::rt
