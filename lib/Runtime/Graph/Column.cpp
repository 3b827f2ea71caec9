//===- Column.cpp - The values that come with nodes or edges --------------===//

#include "gm/Runtime/Graph/Column.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

static int rankOfWord(gm_word word) {
  return static_cast<int>(word % world.size);
}
static int64_t indexOfWord(gm_word word) { return word / world.size; }

std::string Places::at(int64_t line) const {
  const std::string &file = files[fileOf(line)];
  line &= (int64_t{1} << kLineBits) - 1;
  return countsRows ? concat(file, ", row ", line - 1)
                    : concat(file, ':', line);
}

std::string ColumnTraits::at(int64_t line) const {
  if (line == 0)
    return file;
  return places ? places->at(line) : concat(file, ':', line);
}

gm_word TextPool::add(std::string_view text, int64_t line) {
  int64_t index = texts.intern(text);
  if (lines.size() < texts.size())
    lines.push_back(line);
  return index == 0 ? 0 : index * world.size + world.rank;
}

void TextPool::absorb(const TextPool &later, int64_t linesBetween,
                      RowBuffer &rows, size_t field) {
  std::vector<gm_word> words(later.lines.size());
  for (size_t index = 0; index < words.size(); ++index)
    words[index] = add(later.texts[index],
                       Places::shift(later.lines[index], linesBetween));
  rows.transform(
      field, [&](gm_word word) { return words[indexOfWord(word)]; },
      /*inThreads=*/true);
}

void TextPool::shiftLines(int64_t earlierLines) {
  for (size_t index = 1; index < lines.size(); ++index)
    lines[index] = Places::shift(lines[index], earlierLines);
}

template <typename List, typename Items>
static List askPools(const std::vector<int64_t> &words, const Items &items) {
  Routing routing(words.size(), [&](size_t i) { return rankOfWord(words[i]); });
  List answers;
  for (gm_word word : routing.send(words))
    answers.push_back(items[indexOfWord(word)]);
  return routing.reply(answers);
}

Strings TextPool::textsOf(const std::vector<int64_t> &words) const {
  return askPools<Strings>(words, texts);
}

std::vector<int64_t>
TextPool::linesOf(const std::vector<int64_t> &words) const {
  return askPools<std::vector<int64_t>>(words, lines);
}

Strings Column::textsOf(const std::vector<int64_t> &words) const {
  if (texts)
    return texts->textsOf(words);
  Strings numbers;
  for (gm_word word : words) {
    appendScalar(numbers.bytes, type, word);
    numbers.endString();
  }
  return numbers;
}

double Column::realOf(gm_word word) const {
  return isReal(type) ? toReal(word) : static_cast<double>(word);
}

bool Column::isGap(gm_word word) const {
  return texts ? hasEmptyGaps && word == 0 : std::isnan(realOf(word));
}

Ranges shareRowsEvenly(const Integers &numbers) {
  Extent extent{0, 0};
  extent.add(numbers);
  return Ranges::even(allReduce(extent.greatest / 2 + 1, MPI_MAX));
}

template <typename T>
static void storeIntegers(const Integers &values, void *array) {
  auto *items = static_cast<T *>(array);
  parallelFor(0, values.size(), [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      items[i] = static_cast<T>(values[i]);
  });
}

void Column::storeAs(gm_type as, void *array) const {
  if (isStoredAsInt(as))
    storeIntegers<int32_t>(values, array);
  else if (as == GM_BOOL)
    storeIntegers<uint8_t>(values, array);
  else if (!isReal(as) || (as == GM_DOUBLE && isReal(type)))
    storeIntegers<gm_word>(values, array);
  else if (as == GM_DOUBLE)
    storeIntegers<double>(values, array);
  else if (!isReal(type))
    storeIntegers<float>(values, array);
  else
    for (size_t i = 0; i < values.size(); ++i)
      storeWord(as, array, i, values[i]);
}

std::string ColumnHeading::describe() const {
  if (position == 0)
    return name;
  std::string text = concat("column ", position);
  return name.empty() ? text : concat(text, " (", shorten(name), ")");
}

const Column *findRequested(const std::vector<Column> &columns, int request) {
  auto found = std::ranges::find(columns, request, &Column::request);
  return found == columns.end() ? nullptr : &*found;
}

std::vector<int64_t> distinctValues(const Integers &values) {
  Extent extent;
  extent.add(values);
  KeyMap<uint8_t> seen(extent, values.size());
  for (size_t i = 0; i < values.size(); ++i)
    seen[values[i]] = 1;
  return seen.sortedKeys();
}

WordIndex::WordIndex(const std::vector<int64_t> &words) {
  if (!words.empty())
    places = KeyMap<int64_t>({words.front(), words.back()}, words.size());
  for (int64_t i = 0; i < std::ssize(words); ++i)
    places[words[i]] = i + 1;
}

} // namespace gm::rt
