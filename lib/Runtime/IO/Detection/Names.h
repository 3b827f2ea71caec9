//===- Names.h - What the words of a header say -----------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_DETECTION_NAMES_H
#define GM_RUNTIME_IO_DETECTION_NAMES_H

#include <string>
#include <string_view>
#include <vector>

namespace gm::rt {

/// The words of a name or a comment, in lower case: "fromNode_ID2" has "from",
/// "node", "id" and "2".
std::vector<std::string> wordsOfName(std::string_view name);

enum class Meaning {
  Unknown,
  /// "id", "node", "vertex_id": in a node table, the node.
  NodeId,
  /// "index", "row", "edge_id": it numbers the rows.
  RowNumber,
  /// "user_id", "invoice_no": the id of something.
  Id,
  /// "user", "city": something that graphs are made of.
  Entity,
  Amount,
  Time,
  /// "type", "relation": one of a few kinds.
  Label
};
Meaning meaningOf(std::string_view name);

/// Two columns whose names belong together as the ends of an edge.
struct NamedEnds {
  enum Strength {
    Numbered,  ///< "protein1" and "protein2", "a" and "b".
    Usual,     ///< "u" and "v", "parent" and "child".
    Qualified, ///< "from_account" and "to_account", but also "from_date".
    Mixed,     ///< "from" and "target".
    Sure,      ///< "from" and "to", "payer" and "payee".
    Canonical  ///< "source" and "target".
  };

  bool holds(size_t field) const { return field == source || field == target; }

  size_t source, target;
  Strength strength;
};
/// The strongest first, and among equals the leftmost.
std::vector<NamedEnds> namedEnds(const std::vector<std::string> &names);

/// Whether the name alone means an edge's source (0) or target (1).
bool namesEnd(std::string_view name, size_t end);

/// Neo4j's "since:int" is the column "since".
std::string withoutTypeSuffix(std::string_view name);
/// What Neo4j's ":START_ID(Person)" has in parentheses, or nothing.
std::string_view idSpaceOf(std::string_view name);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_DETECTION_NAMES_H
