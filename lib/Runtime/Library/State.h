//===- State.h - What lies behind the library's handles ---------*- C++ -*-===//

#ifndef GM_RUNTIME_LIBRARY_STATE_H
#define GM_RUNTIME_LIBRARY_STATE_H

#include "../Main/Values.h"

#include "gm/Runtime/Library.h"

namespace gm::rt {

struct SessionState {
  SessionState() = default;
  SessionState(const SessionState &) = delete;
  ~SessionState();

  SessionOptions options;
};

/// The session that is open, or null.
std::shared_ptr<SessionState> currentSession();

struct GraphState {
  GraphState() = default;
  GraphState(const GraphState &) = delete;
  ~GraphState();

  std::shared_ptr<SessionState> session;
  std::unique_ptr<Graph> graph;
  std::vector<Id> ownedIds;
  bool undirected = false;
  /// The address of each edge that this rank gave, and of its reverse.
  std::vector<int64_t> edges, reverseEdges;
};

struct PropertyState {
  PropertyState() = default;
  PropertyState(const PropertyState &) = delete;
  ~PropertyState();

  bool isTable() const { return value.kind == Type::Kind::Collection; }
  size_t size() const;

  /// The word that a procedure takes, as a property of `expected` values.
  gm_word lend(const Type &expected);
  /// Takes back what a procedure may have written.
  void collect();
  /// Forgets the values, which a failed procedure has left in any state.
  void abandon();

  std::shared_ptr<GraphState> owner;
  gm_type key = GM_NODE;
  Type value;
  /// For plain values.
  gm_property *property = nullptr;
  /// Strings and collections, by owned index, in the form of `pack`.
  std::vector<std::string> packed;
  /// Those, while they are lent.
  gm_table *table = nullptr;
  Type lentAs;
};

/// Collective: runs `work`, and gives all ranks the first error of any.
Status guarded(const std::function<void()> &work);

/// Collective: throws `SharedError` unless all ranks give the same bytes.
void requireAlike(const std::string &bytes, const char *what);

template <typename State>
std::shared_ptr<State> created(const std::shared_ptr<State> &state) {
  if (!state)
    throw InputError("a graph or a property is used before it is created");
  return state;
}

/// Collective: the nodes that have these ids. Throws `SharedError`.
std::vector<int64_t> nodesWithIds(const Graph &graph, std::span<const Id> ids);
/// Collective.
std::vector<Id> idsOfNodes(const Graph &graph,
                           const std::vector<int64_t> &nodes);

/// Collective: between batches and words. The caller frees collections.
std::vector<gm_word> toWords(const Type &type, const Batch &batch,
                             const Graphs &graphs);
Batch toBatch(const Type &type, const std::vector<gm_word> &words,
              const Graphs &graphs);

/// A value as bytes that mean the same on any rank and in any call. No bytes
/// are an empty string or collection.
std::string pack(const Type &type, gm_word word);
/// Collective if `type` holds strings.
std::vector<gm_word> unpack(const Type &type, const Strings &packed);

} // namespace gm::rt

#endif // GM_RUNTIME_LIBRARY_STATE_H
