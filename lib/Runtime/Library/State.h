//===- State.h - What lies behind the library's handles ---------*- C++ -*-===//

#ifndef GM_RUNTIME_LIBRARY_STATE_H
#define GM_RUNTIME_LIBRARY_STATE_H

#include "../Main/Inputs.h"
#include "ResidentGraph.h"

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

/// The columns that one run reads, and the graph that they are on.
struct BoundColumns {
  /// Null unless the run has changed the graph, as `--missing skip` may.
  std::unique_ptr<ResidentGraph> variant;
  Graph *graph = nullptr;
  /// By request; null where there is none.
  std::vector<std::shared_ptr<const Column>> columns;
  std::optional<InputRows> inputRows;
};

/// Its members are collective.
struct GraphState {
  /// The graph with at least these parts. Its properties stay valid.
  Graph &provide(const GraphNeeds &needs);
  Graph &built() const { return *resident->built(); }
  /// The result lasts until the next call. The same wishes again cost nothing.
  const BoundColumns &bind(const Wishes &wishes, const ExtraColumns &extras,
                           bool undirected);
  /// Fills `edges` and `reverseEdges`, the first time.
  void findEdges();

  std::shared_ptr<SessionState> session;
  ReadOptions options;
  std::optional<PartitionSpec> partition;
  std::unique_ptr<ResidentGraph> resident;
  std::string description;
  int64_t numEdges = 0;
  std::vector<Id> ownedIds;
  /// The rows that each rank gave, or nothing for a file.
  std::optional<Ranges> givenRows;
  /// In the order of their making.
  std::vector<PropertyState *> properties;
  /// The address of the edge of each of this rank's rows, and of its reverse.
  std::optional<std::vector<int64_t>> edges;
  std::vector<int64_t> reverseEdges;

private:
  std::optional<InputRows> inputRowsOf(const ResidentGraph &graph) const;

  std::string lastWishes;
  std::optional<BoundColumns> lastBound;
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
  /// To a graph with the same owned nodes and edges.
  void moveTo(Graph &graph);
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

/// Collective: runs it with the session's options.
void enter(const Procedure &procedure, const gm_word *parameters,
           gm_word *results);

/// Collective: throws `SharedError` unless all ranks give the same bytes.
void requireAlike(const std::string &bytes, const char *what);

template <typename State>
std::shared_ptr<State> created(const std::shared_ptr<State> &state) {
  if (!state)
    throw InputError("a graph or a property is used before it is created");
  return state;
}

/// Collective: the nodes that have these ids. Throws `SharedError`.
std::vector<int64_t> nodesWithIds(const NodeIds &all, std::span<const Id> ids);
/// Collective.
std::vector<Id> idsOfNodes(const NodeIds &ids,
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
