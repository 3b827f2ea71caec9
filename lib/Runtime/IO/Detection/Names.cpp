//===- Names.cpp - What the words of a header say -------------------------===//
//
// All vocabulary that detection knows is in this file. A name is only evidence:
// those who ask also look at the values below it.
//
//===----------------------------------------------------------------------===//

#include "Names.h"

#include "gm/Runtime/IO/Text.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace gm::rt {

namespace {
/// Words, with a blank between two.
struct Vocabulary {
  constexpr Vocabulary(const char *words = "") : words(words) {}

  bool has(std::string_view word) const {
    for (size_t at = 0; (at = words.find(word, at)) < words.size(); ++at)
      if (size_t end = at + word.size();
          (at == 0 || words[at - 1] == ' ') &&
          (end == words.size() || words[end] == ' '))
        return true;
    return false;
  }
  bool hasAny(const std::vector<std::string> &some) const {
    return std::ranges::any_of(some, [&](auto &word) { return has(word); });
  }

  std::string_view words;
};

/// Words for the two ends. Those below `Sure` do not say which is the source.
struct EndWords {
  std::array<Vocabulary, 2> ends;
  NamedEnds::Strength strength;
};
} // namespace

constexpr Vocabulary kNodeWords{"id name node vertex"};
constexpr Vocabulary kIdWords{"id ids uid uuid guid txid tid eid pk no nr num "
                              "number key index idx ref hash code"};
constexpr Vocabulary kRowWords{
    "index idx row rows rowid rownames rownum no nr unnamed edge line"};
constexpr Vocabulary kEntityWords{
    "name user person people account customer item product friend author paper "
    "city airport station gene protein page movie actor word member neighbor "
    "neighbour"};
constexpr Vocabulary kAmountWords{
    "w wt weight weights cost len length dist distance km miles meters metres "
    "amount amt value val price fee rating stars score count capacity qty "
    "quantity duration travel delay latency days hours minutes seconds prob "
    "probability frequency freq similarity strength total age balance"};
constexpr Vocabulary kTimeWords{
    "time timestamp timestep unixtime ts date datetime epoch year yr month day "
    "since created updated when"};
constexpr Vocabulary kLabelWords{
    "type kind class category label relation relationship predicate "
    "interaction status currency"};

constexpr std::array kEndWords{
    EndWords{{"source src", "target dst tgt"}, NamedEnds::Canonical},
    EndWords{{"from", "to"}, NamedEnds::Sure},
    EndWords{{"source src origin orig", "destination dest"}, NamedEnds::Sure},
    EndWords{{"sender", "receiver recipient"}, NamedEnds::Sure},
    EndWords{{"payer", "payee"}, NamedEnds::Sure},
    EndWords{{"caller", "callee"}, NamedEnds::Sure},
    EndWords{{"follower", "followee followed"}, NamedEnds::Sure},
    EndWords{{"citing", "cited"}, NamedEnds::Sure},
    EndWords{{"start", "end"}, NamedEnds::Sure},
    EndWords{{"u", "v"}, NamedEnds::Usual},
    EndWords{{"v", "w"}, NamedEnds::Usual},
    EndWords{{"s", "t"}, NamedEnds::Usual},
    EndWords{{"i row", "j col column"}, NamedEnds::Usual},
    EndWords{{"parent", "child"}, NamedEnds::Usual},
    EndWords{{"head", "tail"}, NamedEnds::Usual},
    EndWords{{"subject", "object"}, NamedEnds::Usual},
    EndWords{{"buyer", "seller"}, NamedEnds::Usual},
    EndWords{{"debtor", "creditor"}, NamedEnds::Usual},
    EndWords{{"lender", "borrower"}, NamedEnds::Usual},
    EndWords{{"exporter", "importer"}, NamedEnds::Usual},
    EndWords{{"1", "2"}, NamedEnds::Numbered},
    EndWords{{"a", "b"}, NamedEnds::Numbered}};

static bool isEndWord(std::string_view word) {
  return std::ranges::any_of(kEndWords, [&](const EndWords &pair) {
    return pair.strength >= NamedEnds::Sure &&
           (pair.ends[0].has(word) || pair.ends[1].has(word));
  });
}

/// Adds a word, in its parts if it is run together as "fromnodeid" is.
static void addWord(std::vector<std::string> &words, const std::string &word) {
  std::string_view stem = word;
  std::vector<std::string> suffixes;
  for (std::string_view suffix : {"id", "name", "node", "vertex"}) {
    if (stem.size() > suffix.size() && stem.ends_with(suffix)) {
      stem.remove_suffix(suffix.size());
      suffixes.emplace_back(suffix);
    }
  }
  if (!isEndWord(stem) && !kNodeWords.has(stem) && !kEntityWords.has(stem) &&
      stem != "edge")
    return words.push_back(word);
  words.emplace_back(stem);
  words.insert(words.end(), suffixes.rbegin(), suffixes.rend());
}

std::vector<std::string> wordsOfName(std::string_view name) {
  enum Kind { Other, Digit, Upper, Lower };
  auto kindOf = [](char c) {
    if (isDigit(c) || (c >= 'A' && c <= 'Z'))
      return isDigit(c) ? Digit : Upper;
    return (c >= 'a' && c <= 'z') || (c & 0x80) != 0 ? Lower : Other;
  };
  constexpr size_t kLongest = 256;
  name = name.substr(0, kLongest);
  std::vector<std::string> words;
  for (size_t start = 0, end = 1; start < name.size(); ++end) {
    Kind last = kindOf(name[end - 1]);
    Kind next = end < name.size() ? kindOf(name[end]) : Other;
    if (last != Other && (last == next || (last == Upper && next == Lower)))
      continue;
    if (last != Other)
      addWord(words, lowerCase(name.substr(start, end - start)));
    start = end;
  }
  return words;
}

std::string_view idSpaceOf(std::string_view name) {
  size_t open = name.find("ID(");
  if (open == std::string_view::npos || !name.ends_with(')') ||
      name.find(':') > open)
    return "";
  return name.substr(open + 3, name.size() - open - 4);
}

std::string withoutTypeSuffix(std::string_view name) {
  constexpr Vocabulary kTypes{
      "int long short byte float double boolean char string date datetime "
      "localdatetime time localtime duration"};
  size_t colon = name.rfind(':');
  bool isTyped = colon != std::string_view::npos && colon != 0 &&
                 kTypes.has(lowerCase(name.substr(colon + 1)));
  return std::string(isTyped ? name.substr(0, colon) : name);
}

/// Without a remark in parentheses, or what Neo4j has before its ":ID".
static std::vector<std::string> wordsOfColumn(std::string_view name) {
  if (name.ends_with(')'))
    name = name.substr(0, name.find('('));
  return wordsOfName(name.ends_with(":ID") ? "id" : name);
}

Meaning meaningOf(std::string_view name) {
  std::vector<std::string> words = wordsOfColumn(name);
  while (!words.empty() && isDigit(words.back()[0]))
    words.pop_back();
  if (words.empty())
    return name == "#" ? Meaning::RowNumber : Meaning::Unknown;
  auto allAre = [&](Vocabulary some, Vocabulary others) {
    return std::ranges::all_of(
        words, [&](auto &word) { return some.has(word) || others.has(word); });
  };
  if (allAre({"id node vertex"}, {}))
    return Meaning::NodeId;
  if (kRowWords.hasAny(words) && allAre(kRowWords, kIdWords))
    return Meaning::RowNumber;
  if (kIdWords.has(words.back()))
    return Meaning::Id;
  if (kAmountWords.hasAny(words))
    return Meaning::Amount;
  if (kTimeWords.hasAny(words) || words.back() == "at" || allAre({"t"}, {}))
    return Meaning::Time;
  if (kLabelWords.has(words.back()))
    return Meaning::Label;
  return kEntityWords.has(words.back()) ? Meaning::Entity : Meaning::Unknown;
}

namespace {
/// A name that is one word for an end, and perhaps more.
struct EndName {
  size_t field;
  /// The other words, but for those such as "id" and "node".
  std::string qualifier;
  bool saysNode;
};
} // namespace

static std::vector<EndName>
endNames(const std::vector<std::vector<std::string>> &names, Vocabulary ends) {
  constexpr size_t kMost = 16;
  std::vector<EndName> found;
  for (size_t field = 0; field < names.size() && found.size() < kMost;
       ++field) {
    const std::vector<std::string> &words = names[field];
    auto end = std::ranges::find_if(
        words, [&](const std::string &word) { return ends.has(word); });
    // pandas calls columns by their numbers.
    if (end == words.end() || (words.size() == 1 && isDigit(words[0][0])))
      continue;
    EndName &name = found.emplace_back(field, "", false);
    for (const std::string &word : words) {
      if (kNodeWords.has(word))
        name.saysNode |= word != "name";
      else if (&word != &*end)
        name.qualifier += word + ' ';
    }
  }
  return found;
}

std::vector<NamedEnds> namedEnds(const std::vector<std::string> &names) {
  std::vector<std::vector<std::string>> words(names.size());
  std::ranges::transform(names, words.begin(), wordsOfColumn);
  std::vector<NamedEnds> pairs;
  std::array<std::vector<size_t>, 2> sureEnds;
  // "V1", "V2", "V3" only count the columns.
  std::vector<EndName> thirds = endNames(words, {"3 c"});
  for (const auto &[ends, strength] : kEndWords) {
    // These are as often times or places on a line.
    bool needsNode = strength == NamedEnds::Numbered || ends[0].has("start");
    std::array sides{endNames(words, ends[0]), endNames(words, ends[1])};
    for (size_t end = 0; end < 2; ++end)
      for (const EndName &name : sides[end])
        if (strength >= NamedEnds::Sure && !needsNode && name.qualifier.empty())
          sureEnds[end].push_back(name.field);
    for (const EndName &a : sides[0]) {
      for (const EndName &b : sides[1]) {
        if (a.field == b.field || a.qualifier != b.qualifier ||
            (strength == NamedEnds::Numbered &&
             std::ranges::count(thirds, a.qualifier, &EndName::qualifier)))
          continue;
        NamedEnds pair{a.field, b.field, strength};
        if (needsNode && a.saysNode && a.qualifier.empty())
          pair.strength = NamedEnds::Sure;
        else if (strength >= NamedEnds::Sure &&
                 (needsNode || !a.qualifier.empty()))
          pair.strength = NamedEnds::Qualified;
        else if (strength == NamedEnds::Usual && a.field > b.field)
          std::swap(pair.source, pair.target);
        pairs.push_back(pair);
      }
    }
  }
  if (!sureEnds[0].empty() && !sureEnds[1].empty())
    pairs.push_back({sureEnds[0][0], sureEnds[1][0], NamedEnds::Mixed});
  std::ranges::sort(pairs, {}, [](const NamedEnds &pair) {
    return std::tuple(-pair.strength, std::min(pair.source, pair.target),
                      pair.source, pair.target);
  });
  return pairs;
}

bool namesEnd(std::string_view name, size_t end) {
  std::vector<std::string> words = wordsOfColumn(name);
  std::erase_if(words, [](auto &word) { return kNodeWords.has(word); });
  return words.size() == 1 &&
         std::ranges::any_of(kEndWords, [&](const EndWords &pair) {
           return pair.strength >= NamedEnds::Sure &&
                  pair.ends[end].has(words[0]);
         });
}

} // namespace gm::rt
