//===- Wire.cpp - Collections as words in a message -----------------------===//

#include "Wire.h"

#include "Handle.h"

namespace gm::rt {

void writeItem(Words &words, gm_type type, gm_word item) {
  if (type != GM_COLLECTION)
    return words.push_back(item);
  const gm_collection &nested = *toCollection(item);
  words.insert(words.end(), {nested.kind, nested.itemType, nested.valueType});
  writeContents(words, nested);
}

gm_word readItem(WordReader &reader, gm_type type) {
  if (type != GM_COLLECTION)
    return reader.next();
  std::span<const gm_word> shape = reader.take(3);
  gm_collection *nested = gm_collection_new(
      static_cast<gm_collection_kind>(shape[0]), static_cast<gm_type>(shape[1]),
      static_cast<gm_type>(shape[2]));
  readContents(reader, *nested);
  return addressOf(nested);
}

void writeContents(Words &words, const Collection &collection) {
  words.push_back(static_cast<gm_word>(collection.size()));
  for (size_t position = 0; position < collection.size(); ++position) {
    gm_word item = collection.unorderedItem(position);
    writeItem(words, collection.itemType, item);
    if (collection.kind == GM_MAP)
      words.push_back(collection.get(item));
  }
}

void readContents(WordReader &reader, Collection &collection) {
  collection.clear();
  for (gm_word left = reader.next(); left > 0; --left) {
    gm_word item = readItem(reader, collection.itemType);
    if (collection.kind == GM_MAP)
      collection.update(GM_ANY, item, reader.next());
    else
      collection.insert(item, /*front=*/false);
    if (collection.isNested())
      gm_collection_free(toCollection(item));
  }
}

} // namespace gm::rt
