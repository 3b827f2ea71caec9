//===- Series.cpp - The values of a column of results ---------------------===//

#include "gm/Runtime/IO/Series.h"

#include "Tables/Cells.h"
#include "gm/Runtime/Graph/Routing.h"
#include "gm/Runtime/Support/Value.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace gm::rt {

Series Series::ofNumbers(gm_type type, std::vector<gm_word> words) {
  Series series(Kind::Number, type);
  series.gaps.resize(words.size());
  series.words = std::move(words);
  return series;
}

Series Series::ofTexts(Strings texts) {
  Series series(Kind::Text);
  series.gaps.resize(texts.size());
  series.texts = std::move(texts);
  return series;
}

const char *Series::kindName() const {
  constexpr std::array kNames{"number", "text",   "digits", "unsigned",
                              "list",   "vector", "edge",   "map"};
  return kNames[static_cast<size_t>(kind)];
}

/// The same kind of series, with `change` made to each list but its parts.
template <typename Change>
static Series changeLists(const Series &series, Change change) {
  Series result(series.kind, series.type);
  result.holdsIds = series.holdsIds;
  result.gaps = change(series.gaps);
  if (series.hasTexts())
    result.texts = change(series.texts);
  else
    result.words = change(series.words);
  return result;
}

/// Where the items of each list start, and where the last ends.
static std::vector<int64_t> startsOfItems(const Series &lists) {
  std::vector<int64_t> starts(lists.size() + 1);
  std::partial_sum(lists.words.begin(), lists.words.end(), starts.begin() + 1);
  return starts;
}

Series Series::take(std::span<const int64_t> rows) const {
  Series taken =
      changeLists(*this, [&](const auto &list) { return select(list, rows); });
  if (parts.empty())
    return taken;
  std::vector<int64_t> starts = startsOfItems(*this), items;
  for (int64_t row : rows)
    for (int64_t item = starts[row]; item < starts[row + 1]; ++item)
      items.push_back(item);
  for (const Series &part : parts)
    taken.parts.push_back(part.take(items));
  return taken;
}

/// The items of consecutive slices, which have so many lists each.
static Counts itemsInSlices(const Series &lists, const Counts &slices) {
  std::vector<int64_t> starts = startsOfItems(lists);
  Counts items;
  for (int64_t next = 0; int64_t count : slices) {
    items.push_back(starts[next + count] - starts[next]);
    next += count;
  }
  return items;
}

static Series exchangeSeries(const Series &series, const Counts &sent,
                             const Counts &received) {
  Series arrived = changeLists(series, [&](const auto &list) {
    return exchangeSlices(list, sent, received);
  });
  for (const Series &part : series.parts)
    arrived.parts.push_back(exchangeSeries(part, itemsInSlices(series, sent),
                                           itemsInSlices(arrived, received)));
  return arrived;
}

Series Series::send(const Routing &routing) const {
  if (routing.order.empty())
    return exchangeSeries(*this, routing.sent, routing.received);
  return exchangeSeries(take(routing.order), routing.sent, routing.received);
}

Series Series::allGather() const {
  Series all = changeLists(*this, [&]<typename List>(const List &list) {
    if constexpr (std::is_same_v<List, Strings>)
      return allGatherList(list);
    else
      return allGatherItems<typename List::value_type>(list);
  });
  for (const Series &part : parts)
    all.parts.push_back(part.allGather());
  return all;
}

static bool fitsUnsigned(std::string_view digits) {
  uint64_t value = 0;
  return digits.empty() ||
         std::from_chars(digits.begin(), digits.end(), value).ec == std::errc();
}

void Series::settleTypes() {
  for (Series &part : parts)
    part.settleTypes();
  if (kind == Kind::Digits) {
    bool fit = true;
    for (size_t row = 0; row < size(); ++row)
      fit &= fitsUnsigned(texts[row]);
    kind = onAnyRank(!fit) ? kind : Kind::Unsigned;
  }
  if (kind != Kind::Number || holdsIds || (type != GM_INT && type != GM_LONG))
    return;
  int64_t most = type == GM_INT ? INT32_MAX : INT64_MAX;
  auto isInfinite = [&](gm_word word) { return word == most || word == ~most; };
  if (!onAnyRank(std::ranges::any_of(words, isInfinite)))
    return;
  if (onAnyRank(std::ranges::any_of(words, [&](gm_word word) {
        return !isInfinite(word) && !isExactAsReal(word);
      }))) {
    kind = Kind::Digits;
    for (gm_word word : std::exchange(words, {})) {
      appendScalar(texts.bytes, type, word);
      texts.endString();
    }
    return;
  }
  type = GM_DOUBLE;
  for (gm_word &word : words)
    word =
        toWord(static_cast<double>(word) * (isInfinite(word) ? INFINITY : 1));
}

} // namespace gm::rt
