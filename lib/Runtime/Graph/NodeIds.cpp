//===- NodeIds.cpp - The user's id of each node ---------------------------===//

#include "gm/Runtime/Graph/NodeIds.h"

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Graph/Errors.h"

#include <algorithm>
#include <charconv>

namespace gm::rt {

bool isPlainInteger(std::string_view text) {
  std::string_view digits = text.substr(text.starts_with('-'));
  if (digits.empty() || (digits[0] == '0' && text.size() > 1))
    return false;
  return std::all_of(digits.begin(), digits.end(),
                     [](char c) { return c >= '0' && c <= '9'; });
}

std::optional<int64_t> toPlainInteger(std::string_view text) {
  int64_t value = 0;
  if (!isPlainInteger(text) ||
      std::from_chars(text.data(), text.data() + text.size(), value).ec !=
          std::errc())
    return std::nullopt;
  return value;
}

bool NodeIds::less(std::string_view a, std::string_view b) const {
  if (!isNumeric())
    return a < b;
  bool negative = a.starts_with('-');
  if (negative != b.starts_with('-'))
    return negative;
  if (negative)
    std::swap(a, b);
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

std::string NodeIds::homeText(int64_t offset) const {
  if (isKeptAsText())
    return std::string(texts[offset]);
  return std::to_string(homeInteger(offset));
}

Strings NodeIds::textsOf(const std::vector<int64_t> &nodes) const {
  if (kind != Kind::Consecutive)
    return fetch<Strings>(homes, nodes,
                          [&](int64_t offset) { return homeText(offset); });
  Strings ids;
  for (int64_t node : nodes)
    ids.push_back(std::to_string(first + node));
  return ids;
}

/// How many of the indices below `count` pass a test that is true of a prefix.
template <typename Test>
static int64_t countLeading(int64_t count, Test passes) {
  int64_t low = 0;
  while (low < count) {
    int64_t middle = low + (count - low) / 2;
    if (passes(middle))
      low = middle + 1;
    else
      count = middle;
  }
  return low;
}

std::vector<int64_t> NodeIds::find(const Strings &ids) const {
  Strings myLeast;
  if (homes.count() != 0)
    myLeast.push_back(homeText(0));
  Strings least = allGatherList(myLeast);
  std::vector<int> holders;
  for (int rank = 0; rank < world.size; ++rank)
    if (homes.starts[rank] != homes.starts[rank + 1])
      holders.push_back(rank);

  Routing routing(ids.size(), [&](size_t i) {
    int64_t passed = countLeading(
        least.size(), [&](int64_t at) { return !less(ids[i], least[at]); });
    return passed == 0 ? world.rank : holders[passed - 1];
  });
  Strings asked = routing.send(ids);
  std::vector<int64_t> nodes(asked.size(), GM_NIL);
  for (size_t i = 0; i < asked.size(); ++i) {
    int64_t offset = countLeading(homes.count(), [&](int64_t at) {
      return less(homeText(at), asked[i]);
    });
    if (offset < homes.count() && homeText(offset) == asked[i])
      nodes[i] = homes.first() + offset;
  }
  return routing.reply(nodes);
}

std::vector<int64_t> NodeIds::require(const Strings &ids,
                                      const std::string &where) const {
  std::vector<int64_t> nodes = find(ids);
  together([&] {
    for (size_t i = 0; i < nodes.size(); ++i)
      if (nodes[i] == GM_NIL)
        throw InputError(concat("the graph has no node ", quote(ids[i])),
                         where);
  });
  return nodes;
}

std::vector<int64_t> NodeIds::findIntegers(std::vector<int64_t> ids) const {
  if (kind == Kind::Consecutive) {
    for (int64_t &id : ids) {
      uint64_t node = static_cast<uint64_t>(id) - first;
      id = std::cmp_less(node, homes.total()) ? static_cast<int64_t>(node)
                                              : GM_NIL;
    }
    return ids;
  }
  // A rank without nodes starts where the next does, so nothing goes to it.
  Ranges byId{allGather(integers.empty() ? INT64_MAX : integers.front())};
  byId.starts.push_back(INT64_MAX);
  for (int rank = world.size - 1; rank >= 0; --rank)
    byId.starts[rank] = std::min(byId.starts[rank], byId.starts[rank + 1]);
  int last = homes.partOf(homes.total() - 1);
  Routing routing(ids.size(), [&](size_t i) {
    return std::min(byId.partOf(ids[i]), last);
  });
  ids = routing.send(ids);
  for (int64_t &id : ids) {
    auto at = std::lower_bound(integers.begin(), integers.end(), id);
    id = at != integers.end() && *at == id
             ? homes.first() + (at - integers.begin())
             : GM_NIL;
  }
  return routing.reply(ids);
}

void NodeIds::moveTo(const Ranges &newHomes) {
  if (kind == Kind::Integer)
    integers = redistribute(integers, homes, newHomes);
  else if (isKeptAsText())
    texts = redistribute(texts, homes, newHomes);
  homes = newHomes;
}

} // namespace gm::rt
