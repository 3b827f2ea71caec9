//===- Library.h - Compiled procedures in an application --------*- C++ -*-===//
//
// docs/library.md is the guide. Whatever returns a `Result` is collective over
// the session's communicator, and gives every rank the same error. Destructors
// are collective too. The objects are handles, and copies share their object.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_LIBRARY_H
#define GM_RUNTIME_LIBRARY_H

#include "gm/Runtime/IO/TableView.h"
#include "gm/Runtime/Library/Batch.h"
#include "gm/Runtime/Library/Result.h"

#include <cstdio>
#include <functional>
#include <initializer_list>
#include <memory>
#include <mpi.h>
#include <span>

namespace gm {

namespace rt {
struct SessionState;
struct GraphState;
struct PropertyState;
class Call;
class NamedRun;
} // namespace rt

/// Call this before `MPI_Init`. Under Debian's settings for Open MPI 4,
/// one-sided access would otherwise not work between Ethernet hosts.
void prepareEnvironment();

/// Has the call that is under way, or else the next, end with an error on all
/// ranks. A signal handler may call this. Loading stops at its next collective,
/// as a procedure does, unless that is from `gmc --emit=shared` and stops at
/// once.
void interrupt();

/// A compiled procedure. Its generated header defines one.
struct Procedure {
  const char *signature;
  void (*entry)(const int64_t *parameters, int64_t *results);
};

struct SessionOptions {
  /// Each call starts the random built-ins from it.
  uint64_t seed = 1;
  /// Where `Print` writes.
  std::FILE *output = stdout;
  /// An error inside a procedure is returned, at the price of one small
  /// reduction before each collective. Otherwise it ends the job.
  bool returnsRunErrors = true;
  /// For each rank; 0 takes the cores that fall to it. More than one needs
  /// `MPI_THREAD_FUNNELED`. It counts only when the session is opened.
  int threads = 1;
};

/// The runtime's use of a communicator, which it duplicates. A process has one
/// session at a time. It lasts as long as any of its graphs.
class Session {
public:
  static Result<Session> open(MPI_Comm communicator,
                              SessionOptions options = {});

  /// They may be changed between calls, alike on all ranks.
  SessionOptions &options();

private:
  friend class Graph;
  std::shared_ptr<rt::SessionState> state;
};

struct GraphOptions {
  /// Each edge leads both ways.
  bool undirected = false;
  /// More nodes than the edges name. Any rank may give any.
  std::span<const Id> nodes = {};
  /// As for `--partition`, but for "hilbert".
  std::string partition = "auto";
};

/// An edge between nodes whose ids are strings.
struct NamedEdge {
  std::string source, target;
};

/// It keeps its sorted edges and their columns, and builds what a procedure
/// uses when that first runs.
class Graph {
public:
  /// Each rank gives any share of the edges. What `procedures` use is built
  /// now.
  static Result<Graph> build(const Session &session,
                             std::span<const Edge> edges,
                             const std::vector<Procedure> &procedures = {},
                             const GraphOptions &options = {});
  static Result<Graph> buildNamed(const Session &session,
                                  std::span<const NamedEdge> edges,
                                  const std::vector<std::string> &options = {});
  /// Any input that an executable reads. `options` are words of its command
  /// line, on input and the partition: `{"--undirected", "--missing", "skip"}`.
  static Result<Graph> read(const Session &session, const std::string &path,
                            const std::vector<std::string> &options = {});
  /// The same from each rank's share of a table of edges, and perhaps of nodes.
  static Result<Graph> fromTables(const Session &session,
                                  const TableView &edges,
                                  const TableView *nodes = nullptr,
                                  const std::vector<std::string> &options = {});

  int64_t numNodes() const;
  int64_t numEdges() const;
  /// The nodes that this rank owns, ascending. Their values need not travel.
  const std::vector<Id> &ownedNodes() const;
  /// The line that says how its input was read.
  const std::string &description() const;

  /// Where ids are strings, an `Id` is the place of one among all, in their
  /// order. These translate; each rank may ask for others.
  Result<std::vector<Id>> idsOf(const std::vector<std::string> &names) const;
  Result<std::vector<std::string>> namesOf(const std::vector<Id> &ids) const;

private:
  /// Collective: `load` fills the state.
  static Result<Graph> make(const Session &session,
                            const std::function<void(rt::GraphState &)> &load);

  friend class rt::Call;
  friend class rt::NamedRun;
  friend class AnyProperty;
  std::shared_ptr<rt::GraphState> state;
};

/// What the properties of all types share.
class AnyProperty {
protected:
  Status create(const Graph &graph, bool ofEdges, const char *valueType,
                const std::string &column);
  /// For edges, `nodes` is ignored.
  Status store(std::span<const Id> nodes, const rt::Batch &values);
  Result<rt::Batch> load(std::span<const Id> nodes) const;

  template <typename Property, typename T>
  static Result<Property> make(const Graph &graph, bool ofEdges,
                               const std::string &column) {
    Property property;
    Status status = property.AnyProperty::create(
        graph, ofEdges, rt::Codec<T>::type().c_str(), column);
    if (!status)
      return status.error();
    return property;
  }

  template <typename T>
  Result<std::vector<T>> loadAs(std::span<const Id> nodes) const {
    Result<rt::Batch> batch = load(nodes);
    if (!batch)
      return batch.error();
    return rt::decodeAll<T>(*batch);
  }

private:
  friend class rt::Call;
  std::shared_ptr<rt::PropertyState> state;
};

/// Any rank may read or write the values of any nodes.
template <typename T>
class NodeProperty : public AnyProperty {
public:
  /// The values start as zero, false, empty or NIL; or as a column of the
  /// input, given by its name or its position.
  static Result<NodeProperty> create(const Graph &graph,
                                     const std::string &column = "") {
    return make<NodeProperty, T>(graph, false, column);
  }
  Status set(const std::vector<Id> &nodes, const std::vector<T> &values) {
    return store(nodes, rt::encodeAll(values));
  }
  Result<std::vector<T>> get(const std::vector<Id> &nodes) const {
    return loadAs<T>(nodes);
  }
};

/// A rank's values are those of the rows that it gave, in that order, or of an
/// equal share of a file's rows. One that was left out has zero. In an
/// undirected graph, `set` sets both directions, and `get` reads the given one.
template <typename T>
class EdgeProperty : public AnyProperty {
public:
  static Result<EdgeProperty> create(const Graph &graph,
                                     const std::string &column = "") {
    return make<EdgeProperty, T>(graph, true, column);
  }
  Status set(const std::vector<T> &values) {
    return store({}, rt::encodeAll(values));
  }
  Result<std::vector<T>> get() const { return loadAs<T>({}); }
};

namespace rt {
/// For generated headers: takes the arguments in order, runs, and then hands
/// out the results and the written collections, in order.
class Call {
public:
  explicit Call(Procedure procedure) : procedure(procedure) {}

  void pass(const gm::Graph &graph) {
    arguments.emplace_back().graph = graph.state;
  }
  void pass(const AnyProperty &property) {
    arguments.emplace_back().property = property.state;
  }
  /// For a property that has a default.
  void omit() { arguments.emplace_back().isOmitted = true; }
  template <typename T>
  void passValue(const T &value) {
    Codec<T>::put(arguments.emplace_back().value, value);
  }

  Status run();

  template <typename T>
  void take(T &into) {
    into = Codec<T>::get(outputs[taken++]);
  }

  struct Argument {
    std::shared_ptr<GraphState> graph;
    std::shared_ptr<PropertyState> property;
    Batch value;
    bool isOmitted = false;
  };

private:
  Procedure procedure;
  std::vector<Argument> arguments;
  std::vector<Batch> outputs;
  size_t taken = 0;
};
} // namespace rt

} // namespace gm

#endif // GM_RUNTIME_LIBRARY_H
