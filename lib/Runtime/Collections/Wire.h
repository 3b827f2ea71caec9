//===- Wire.h - Collections as words in a message ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_COLLECTIONS_WIRE_H
#define GM_RUNTIME_COLLECTIONS_WIRE_H

#include "Collection.h"

#include <span>
#include <vector>

namespace gm::rt {

using Words = std::vector<gm_word>;

class WordReader {
public:
  explicit WordReader(std::span<const gm_word> words) : rest(words) {}

  bool done() const { return rest.empty(); }
  gm_word next() { return take(1).front(); }
  std::span<const gm_word> take(size_t count) {
    std::span<const gm_word> taken = rest.first(count);
    rest = rest.subspan(count);
    return taken;
  }

private:
  std::span<const gm_word> rest;
};

/// An item of type `type`. One that is a collection travels whole, and is read
/// as a new collection that the caller must free.
void writeItem(Words &words, gm_type type, gm_word item);
gm_word readItem(WordReader &reader, gm_type type);

/// The contents of a collection. Reading replaces what was there.
void writeContents(Words &words, const Collection &collection);
void readContents(WordReader &reader, Collection &collection);
/// The same for the elements of a table that this rank holds.
void writeContents(Words &words, const gm_table &table);
void readContents(WordReader &reader, gm_table &table);

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_WIRE_H
