//===- StringWords.cpp - One word for each text, on all ranks -------------===//

#include "StringWords.h"

#include "gm/Runtime/Graph/Routing.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

/// If strings are spread: the texts that this rank has given their words.
static std::optional<StringSet> named;

void startStrings(const std::vector<std::string> &literals, bool spreads) {
  clearStrings();
  for (const std::string &literal : literals)
    internString(literal);
  named.reset();
  if (spreads && world.size > 1)
    named.emplace();
}

std::vector<gm_word> wordsOfTexts(const Strings &texts) {
  std::vector<gm_word> words;
  if (!named) {
    Strings all = allGatherList(texts);
    for (size_t i = 0; i < all.size(); ++i)
      internString(all[i]);
    for (size_t i = 0; i < texts.size(); ++i)
      words.push_back(internString(texts[i]));
    return words;
  }
  Routing routing(texts.size(), [&](size_t i) {
    // The low bits pick the bucket there.
    return static_cast<int>((std::hash<std::string_view>()(texts[i]) >> 32) %
                            world.size);
  });
  for (Strings arrived = routing.send(texts); words.size() < arrived.size();) {
    std::string_view text = arrived[words.size()];
    std::optional<gm_word> literal = findString(text);
    words.push_back(literal
                        ? *literal
                        : kFirstSpreadString +
                              named->intern(text) * world.size + world.rank);
  }
  words = routing.reply(words);
  for (size_t i = 0; i < words.size(); ++i)
    if (words[i] >= kFirstSpreadString)
      learnString(words[i], texts[i]);
  return words;
}

Strings textsOfWords(const std::vector<gm_word> &words) {
  Strings fetched, texts;
  if (named) {
    std::vector<gm_word> numbers;
    for (gm_word word : words)
      if (!knowsString(word))
        numbers.push_back(word - kFirstSpreadString);
    Routing routing(numbers.size(), [&](size_t i) {
      return static_cast<int>(numbers[i] % world.size);
    });
    for (gm_word number : routing.send(numbers))
      fetched.push_back((*named)[number / world.size]);
    fetched = routing.reply(fetched);
  }
  for (size_t next = 0; gm_word word : words)
    texts.push_back(knowsString(word) ? stringOf(word) : fetched[next++]);
  return texts;
}

} // namespace gm::rt
