//===- Session.cpp - An application's communicator and graphs -------------===//

#include "State.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/IO/PartitionSpec.h"

namespace gm::rt {

constexpr const char *kWrongThread =
    "error: only the thread that initialised MPI may use a session, unless MPI "
    "has granted MPI_THREAD_SERIALIZED";

static std::weak_ptr<SessionState> openSession;

std::shared_ptr<SessionState> currentSession() { return openSession.lock(); }

SessionState::~SessionState() {
  if (isMpiRunning())
    MPI_Comm_free(&world.comm);
  world.comm = MPI_COMM_NULL;
}

GraphState::~GraphState() {
  if (graph && isMpiRunning())
    releaseGraph(*graph);
  else
    std::ignore = graph.release(); // Its windows can no longer be freed.
}

Status guarded(const std::function<void()> &work) {
  if (world.comm == MPI_COMM_NULL || !isMpiRunning())
    return Error{"error: there is no open session"};
  if (!mayCallMpi())
    return Error{kWrongThread};
  Status status = Success{};
  world.sharesFailures = true;
  try {
    try {
      work();
      meetFailures();
    } catch (const SharedError &error) {
      status = Error{error.line()};
    } catch (const std::exception &error) {
      abortRun(lineFor(error));
    }
  } catch (const RunFailure &failure) {
    status = Error{failure.line};
    // They may hold half a round, with callbacks into what has been unwound.
    nextSuperstep = {};
    extraSuperstep = {};
  }
  world.sharesFailures = false;
  return status;
}

/// The edges, with one column: twice the index among all ranks' edges, plus one
/// for a reverse.
static RawGraph rawGraphOf(std::span<const Edge> edges, const Ranges &given,
                           const GraphOptions &options) {
  RawGraph raw;
  raw.undirected = options.undirected;
  raw.edges = IdTable(2, 3);
  raw.edges.columns.emplace_back();
  int64_t origin = 2 * given.first();
  for (auto [source, target] : edges) {
    raw.edges.rows.append(std::array{source, target, origin}.data());
    if (options.undirected && source != target)
      raw.edges.rows.append(std::array{target, source, origin + 1}.data());
    origin += 2;
  }
  RowBuffer &nodes = raw.nodeTables.emplace_back(1, 1).rows;
  for (const Id &id : options.nodes)
    nodes.append(&id);
  return raw;
}

/// Collective: tells the rank that gave each edge where it has ended up.
static void recordAddresses(GraphState &state, const Integers &origins,
                            const Ranges &given) {
  Routing routing(origins.size(),
                  [&](size_t i) { return given.partOf(origins[i] / 2); });
  std::vector<int64_t> addresses(origins.size());
  for (int64_t i = 0; i < std::ssize(addresses); ++i)
    addresses[i] = Address::make(world.rank, i);
  addresses = routing.send(addresses);
  Integers arrived = routing.send(origins);
  state.edges.resize(given.count());
  state.reverseEdges.assign(state.undirected ? given.count() : 0, GM_NIL);
  for (size_t i = 0; i < addresses.size(); ++i)
    (arrived[i] % 2 ? state.reverseEdges
                    : state.edges)[arrived[i] / 2 - given.first()] =
        addresses[i];
}

static GraphNeeds needsOf(const std::vector<Procedure> &procedures) {
  // Edges are named by their ends, so the out-rows are always built.
  GraphNeeds needs{.outRows = true};
  for (const Procedure &procedure : procedures)
    for (const Parameter &each :
         Signature::parse(procedure.signature).parameters)
      needs |= each.needs;
  return needs;
}

static void buildState(GraphState &state, std::span<const Edge> edges,
                       const std::vector<Procedure> &procedures,
                       const GraphOptions &options) {
  GraphNeeds needs = needsOf(procedures);
  requireAlike(concat(options.undirected, options.partition,
                      std::string_view(reinterpret_cast<const char *>(&needs),
                                       sizeof(needs))),
               "the graph's options or procedures");
  if (options.partition == "hilbert")
    throw SharedError("a graph in memory has no coordinates for 'hilbert'");
  PartitionSpec partition(options.partition);
  Ranges given = Ranges::ofCounts(std::ssize(edges));
  SortedGraph sorted =
      sortGraph(rawGraphOf(edges, given, options), partition.homes());
  Placement placement = partition.place(sorted, world.size);
  LoadedGraph loaded =
      buildGraph(std::move(sorted), std::move(placement), needs);

  state.undirected = options.undirected;
  recordAddresses(state, loaded.edgeColumns[0].values, given);
  Graph &graph = *(state.graph = std::move(loaded.graph));
  state.ownedIds =
      idsOfNodes(graph, {graph.nodes, graph.nodes + graph.num_owned});
  std::sort(state.ownedIds.begin(), state.ownedIds.end());
  prepareGraph(graph);
}

void requireAlike(const std::string &bytes, const char *what) {
  std::vector<size_t> hashes = allGather(std::hash<std::string>()(bytes));
  if (std::count(hashes.begin(), hashes.end(), hashes[0]) != world.size)
    throw SharedError(concat("the ranks disagree on ", what));
}

} // namespace gm::rt

namespace gm {

void prepareEnvironment() { rt::chooseMpiSettings(); }

Result<Session> Session::open(MPI_Comm communicator, SessionOptions options) {
  if (!rt::isMpiRunning())
    return Error{"error: a session needs MPI to be initialised"};
  if (!rt::mayCallMpi())
    return Error{rt::kWrongThread};
  int isInter = 0;
  if (communicator != MPI_COMM_NULL)
    MPI_Comm_test_inter(communicator, &isInter);
  if (communicator == MPI_COMM_NULL || isInter)
    return Error{"error: a session needs an intracommunicator"};
  int isBusy = rt::world.comm != MPI_COMM_NULL;
  MPI_Allreduce(MPI_IN_PLACE, &isBusy, 1, MPI_INT, MPI_MAX, communicator);
  if (isBusy)
    return Error{"error: another session, or one of its graphs, is still open"};
  rt::joinWorld(communicator);
  Session session;
  rt::openSession = session.state = std::make_shared<rt::SessionState>();
  session.state->options = options;
  return session;
}

SessionOptions &Session::options() { return state->options; }

Result<Graph> Graph::build(const Session &session, std::span<const Edge> edges,
                           const std::vector<Procedure> &procedures,
                           const GraphOptions &options) {
  Graph graph;
  graph.state = std::make_shared<rt::GraphState>();
  graph.state->session = session.state;
  Status status = rt::guarded(
      [&] { rt::buildState(*graph.state, edges, procedures, options); });
  if (!status)
    return status.error();
  return graph;
}

int64_t Graph::numNodes() const { return state->graph->num_nodes; }
int64_t Graph::numEdges() const { return state->graph->num_edges; }
const std::vector<Id> &Graph::ownedNodes() const { return state->ownedIds; }

} // namespace gm
