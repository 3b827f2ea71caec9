//===- Value.cpp - Words, and the table of strings ------------------------===//

#include "gm/Runtime/Support/Value.h"

#include "gm/Runtime/Support/KeyIndex.h"

#include <array>
#include <deque>
#include <string>
#include <unordered_map>

namespace gm::rt {

gm_word loadWord(gm_type type, const void *values, size_t index) {
  switch (isStoredAsInt(type) ? GM_INT : type) {
  case GM_BOOL:
    return static_cast<const uint8_t *>(values)[index] & 1;
  case GM_INT:
    return static_cast<const int32_t *>(values)[index];
  case GM_FLOAT:
    return toWord(static_cast<const float *>(values)[index]);
  default:
    return static_cast<const gm_word *>(values)[index];
  }
}

void storeWord(gm_type type, void *values, size_t index, gm_word word) {
  switch (isStoredAsInt(type) ? GM_INT : type) {
  case GM_BOOL:
    static_cast<uint8_t *>(values)[index] = word != 0;
    return;
  case GM_INT:
    static_cast<int32_t *>(values)[index] = static_cast<int32_t>(word);
    return;
  case GM_FLOAT:
    static_cast<float *>(values)[index] = static_cast<float>(toReal(word));
    return;
  default:
    static_cast<gm_word *>(values)[index] = word;
  }
}

bool lessWord(gm_type type, gm_word a, gm_word b) {
  if (isReal(type))
    return toReal(a) < toReal(b);
  return type == GM_STRING ? stringOf(a) < stringOf(b) : a < b;
}

namespace {
/// Interned strings have indices from 0 up, temporary ones from -1 down.
struct StringTable {
  std::deque<std::string> texts{""};
  std::unordered_map<std::string_view, gm_word> indices{{"", 0}};
  std::array<std::string, kTemporaryStrings> temporaries;
  int nextTemporary = 0;
  /// The spread ones that are known, and where each starts in `bytes`.
  KeyIndex learnt;
  std::vector<size_t> starts{0};
  std::string bytes;
};
} // namespace

static StringTable &strings() {
  static StringTable table;
  return table;
}

std::optional<gm_word> findString(std::string_view text) {
  const StringTable &table = strings();
  auto found = table.indices.find(text);
  return found == table.indices.end() ? std::nullopt
                                      : std::optional(found->second);
}

void learnString(gm_word string, std::string_view text) {
  StringTable &table = strings();
  if (table.learnt.insert(string).second)
    table.starts.push_back(((table.bytes += text) += '\0').size());
}

bool knowsString(gm_word string) {
  return string < kFirstSpreadString ||
         strings().learnt.find(string) != KeyIndex::kMissing;
}

gm_word internString(std::string_view text) {
  if (std::optional<gm_word> found = findString(text))
    return *found;
  StringTable &table = strings();
  auto index = static_cast<gm_word>(table.texts.size());
  table.indices.emplace(table.texts.emplace_back(text), index);
  return index;
}

void clearStrings() { strings() = {}; }

std::string_view stringOf(gm_word string) {
  StringTable &table = strings();
  if (string < kFirstSpreadString)
    return string < 0 ? table.temporaries[-1 - string] : table.texts[string];
  size_t entry = table.learnt.find(string), start = table.starts.at(entry);
  return {&table.bytes[start], table.starts[entry + 1] - start - 1};
}

gm_word temporaryString(std::string_view text) {
  StringTable &table = strings();
  int index = table.nextTemporary;
  table.nextTemporary = (index + 1) % kTemporaryStrings;
  table.temporaries[index] = text;
  return -1 - index;
}

} // namespace gm::rt
