//===- Strings.cpp - Many strings in one allocation -----------------------===//

#include "gm/Runtime/Graph/Strings.h"

#include <algorithm>

namespace gm::rt {

constexpr uint64_t kIndexMask = (uint64_t{1} << 40) - 1;

static uint64_t hashOf(std::string_view text) {
  return std::hash<std::string_view>()(text);
}

void StringSet::grow() {
  table.assign(std::max<size_t>(16, 2 * table.size()), 0);
  size_t mask = table.size() - 1;
  for (size_t index = 0; index < list.size(); ++index) {
    uint64_t hash = hashOf(list[index]);
    size_t at = hash & mask;
    while (table[at] != 0)
      at = (at + 1) & mask;
    table[at] = (hash & ~kIndexMask) | (index + 1);
  }
}

int64_t StringSet::intern(std::string_view text) {
  if (2 * list.size() >= table.size())
    grow();
  uint64_t hash = hashOf(text);
  size_t mask = table.size() - 1, at = hash & mask;
  for (; table[at] != 0; at = (at + 1) & mask) {
    size_t index = (table[at] & kIndexMask) - 1;
    if ((table[at] ^ hash) <= kIndexMask && list[index] == text)
      return static_cast<int64_t>(index);
  }
  list.push_back(text);
  table[at] = (hash & ~kIndexMask) | list.size();
  return static_cast<int64_t>(list.size() - 1);
}

} // namespace gm::rt
