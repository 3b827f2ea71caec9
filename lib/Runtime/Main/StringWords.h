//===- StringWords.h - One word for each text, on all ranks -----*- C++ -*-===//
//
// If a program may look into any string, all ranks learn all. Otherwise the
// strings are spread: a hash of each text picks the rank that gives it its
// word, and beside that one only the ranks that have brought it know the text.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_MAIN_STRINGWORDS_H
#define GM_RUNTIME_MAIN_STRINGWORDS_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Graph/Strings.h"

namespace gm::rt {

/// Forgets all strings but the literals of a program.
void startStrings(const std::vector<std::string> &literals, bool spreads);

// Both are collective, and each rank brings its own.

std::vector<gm_word> wordsOfTexts(const Strings &texts);
Strings textsOfWords(const std::vector<gm_word> &words);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_STRINGWORDS_H
