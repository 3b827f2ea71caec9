//===- Ring.h - A double-ended queue of words -------------------*- C++ -*-===//
//
// Unlike std::deque it takes no memory until it is used, keeps its memory when
// cleared, and finds an item with one mask.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COLLECTIONS_RING_H
#define GM_RUNTIME_COLLECTIONS_RING_H

#include "gm/Runtime/ABI.h"

#include <algorithm>
#include <vector>

namespace gm::rt {

class Ring {
public:
  size_t size() const { return count; }
  bool empty() const { return count == 0; }
  gm_word &operator[](size_t index) { return words[place(index)]; }
  gm_word operator[](size_t index) const { return words[place(index)]; }
  gm_word end(bool front) const { return (*this)[front ? 0 : count - 1]; }

  void push(gm_word word, bool front) {
    if (count == words.size())
      grow();
    if (front)
      head = place(words.size() - 1);
    (*this)[front ? 0 : count] = word;
    ++count;
  }

  gm_word pop(bool front) {
    gm_word word = end(front);
    if (front)
      head = place(1);
    --count;
    return word;
  }

  /// Keeps the first `size` items.
  void truncate(size_t size) { count = size; }

  /// Becomes `items`, sorted by `less`.
  template <typename Less>
  void assignSorted(const std::vector<gm_word> &items, Less less) {
    head = 0;
    count = items.size();
    while (words.size() < count)
      grow();
    std::sort(words.begin(), std::ranges::copy(items, words.begin()).out, less);
  }

private:
  size_t place(size_t index) const {
    return (head + index) & (words.size() - 1);
  }

  void grow() {
    std::rotate(words.begin(), words.begin() + head, words.end());
    head = 0;
    words.resize(std::max<size_t>(4, 2 * words.size()));
  }

  /// Its size is zero or a power of two.
  std::vector<gm_word> words;
  size_t head = 0;
  size_t count = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_RING_H
