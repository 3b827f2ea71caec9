//===- Values.cpp - Collections and strings in batches --------------------===//

#include "Values.h"

#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

Contents contentsOf(const Type &type, const std::vector<gm_word> &words) {
  Contents contents;
  for (gm_word word : words) {
    auto *collection = reinterpret_cast<gm_collection *>(word);
    contents.sizes.push_back(gm_collection_size(collection));
    for (int64_t i = 0; i < contents.sizes.back(); ++i) {
      contents.items.push_back(gm_collection_item(collection, i));
      if (type.isMap())
        contents.values.push_back(
            gm_map_get(collection, contents.items.back()));
    }
  }
  return contents;
}

std::vector<gm_word> makeCollections(const Type &type,
                                     const Contents &contents) {
  std::vector<gm_word> words;
  size_t next = 0;
  for (int64_t size : contents.sizes) {
    gm_collection *collection =
        gm_collection_new(type.collection, type.key().word, type.value().word);
    words.push_back(reinterpret_cast<gm_word>(collection));
    for (size_t end = next + size; next < end; ++next) {
      gm_word item = contents.items[next];
      if (type.isMap())
        gm_map_update(collection, GM_ANY, item, contents.values[next]);
      else
        gm_collection_insert(collection, item, /*at_front=*/0);
      freeValue(type.key(), item);
    }
  }
  return words;
}

void freeValue(const Type &type, gm_word word) {
  if (type.kind == Type::Kind::Collection)
    gm_collection_free(reinterpret_cast<gm_collection *>(word));
}

} // namespace gm::rt
