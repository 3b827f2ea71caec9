//===- Strings.h - Many strings in one allocation ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_GRAPH_STRINGS_H
#define GM_RUNTIME_GRAPH_STRINGS_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace gm::rt {

/// A list of strings. Adding one invalidates the views of the others.
struct Strings {
  std::string bytes;
  /// Where each string ends in `bytes`.
  std::vector<int64_t> ends;

  size_t size() const { return ends.size(); }
  /// Where a string starts, or for `size()` where the next one would.
  int64_t start(size_t index) const { return index == 0 ? 0 : ends[index - 1]; }
  std::string_view operator[](size_t index) const {
    return {bytes.data() + start(index),
            static_cast<size_t>(ends[index] - start(index))};
  }
  void push_back(std::string_view text) {
    bytes += text;
    endString();
  }
  /// Makes a string of what has been appended to `bytes`.
  void endString() { ends.push_back(static_cast<int64_t>(bytes.size())); }
};

/// Distinct strings, numbered in order of arrival.
class StringSet {
public:
  int64_t intern(std::string_view text);
  size_t size() const { return list.size(); }
  std::string_view operator[](size_t index) const { return list[index]; }

private:
  void grow();

  /// Open addressing. An entry holds the top of the hash above `index + 1`.
  std::vector<uint64_t> table;
  Strings list;
};

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_STRINGS_H
