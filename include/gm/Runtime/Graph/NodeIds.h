//===- NodeIds.h - The user's id of each node -------------------*- C++ -*-===//
//
// Ids are sorted, and each rank keeps those of the nodes that it is home to.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_NODEIDS_H
#define GM_RUNTIME_GRAPH_NODEIDS_H

#include "gm/Runtime/Graph/Routing.h"

#include <optional>

namespace gm::rt {

/// Whether `text` is an integer in its one plain spelling, of any length. "007"
/// and "+7" are not, because they would not be printed back as they came.
bool isPlainInteger(std::string_view text);
/// Its value, if it is one and fits.
std::optional<int64_t> toPlainInteger(std::string_view text);

class NodeIds {
public:
  /// The values are stored in `.gmg` files.
  enum class Kind {
    Consecutive = 0, ///< The id of node i is `first + i`.
    Integer = 1,
    LongInteger = 2, ///< Some pass 63 bits, so they are kept as text.
    Text = 3
  };

  bool isNumeric() const { return kind != Kind::Text; }
  bool isKeptAsText() const { return kind >= Kind::LongInteger; }

  /// The order of ids: integers by value, others by their bytes.
  bool less(std::string_view a, std::string_view b) const;

  /// The id of the node at `offset` in this rank's home range.
  std::string homeText(int64_t offset) const;
  /// The same, if ids are not kept as text.
  int64_t homeInteger(int64_t offset) const {
    return kind == Kind::Integer ? integers[offset]
                                 : first + homes.first() + offset;
  }

  /// Collective: the ids of any nodes; each rank may ask for others.
  Strings textsOf(const std::vector<int64_t> &nodes) const;
  /// Collective: the nodes that have these ids, or NIL.
  std::vector<int64_t> find(const Strings &ids) const;
  /// Collective: the same, but an unknown id is a `SharedError` at `where`.
  std::vector<int64_t> require(const Strings &ids,
                               const std::string &where = "") const;
  /// Collective: as `find`, if ids are not kept as text.
  std::vector<int64_t> findIntegers(std::vector<int64_t> ids) const;

  /// Collective: hands the ids to new homes.
  void moveTo(const Ranges &newHomes);

  Kind kind = Kind::Consecutive;
  /// The input has them as strings, even if all are made of digits.
  bool areStrings = false;
  /// The same ranges as the graph's `directory.starts`.
  Ranges homes;
  int64_t first = 0;
  std::vector<int64_t> integers;
  Strings texts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_NODEIDS_H
