//===- DirectionClaim.cpp - Comments that call a graph undirected ---------===//

#include "DirectionClaim.h"

#include "Detection/Names.h"
#include "gm/Runtime/IO/Text.h"

#include <algorithm>

namespace gm::rt {

static DirectionClaim::Kind kindOf(const std::vector<std::string> &words) {
  auto isFollowedBy = [&](auto word,
                          std::initializer_list<std::string_view> some) {
    return word + 1 != words.end() && isOneOf(word[1], some);
  };
  auto word = std::ranges::find_if(words, [](const std::string &each) {
    return each == "directed" || each == "undirected";
  });
  if (word == words.end())
    return DirectionClaim::None;
  bool isDenied = isFollowedBy(word, {"false", "no"});
  bool isHedged = std::any_of(words.begin(), word, [](const std::string &each) {
    return isOneOf(each, {"not", "no", "non", "if", "or", "from", "was"});
  });
  if ((*word == "directed") != isDenied)
    return isHedged && word[-1] == "not" ? DirectionClaim::Unclear
                                         : DirectionClaim::None;
  bool isPlain = word == words.begin() || word + 1 == words.end() ||
                 isFollowedBy(word, {"graph", "network", "edge", "edges", "and",
                                     "weighted", "unweighted", "true", "yes",
                                     "false", "no"});
  return isPlain && !isHedged ? DirectionClaim::Undirected
                              : DirectionClaim::Unclear;
}

void DirectionClaim::add(std::string_view comment, int64_t at) {
  std::string text = lowerCase(comment);
  if (text.find("directed") != std::string::npos)
    add({kindOf(wordsOfName(text)), at});
}

} // namespace gm::rt
