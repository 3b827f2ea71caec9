//===- LibraryTest.cpp - Procedures that an application calls -------------===//

#include "chase.h"
#include "farthest.h"
#include "sssp.h"
#include "values.h"

#include "gm/Runtime/Comm/Comm.h"

#include <cmath>
#include <gtest/gtest.h>
#include <thread>

using namespace gm;

namespace {
/// All ranks but the last of four form one team, and that one another.
class Library : public testing::Test {
protected:
  virtual int teamSize() const { return 3; }

  void SetUp() override {
    // The main of these tests has joined all ranks, which an application has
    // not.
    outer = std::exchange(rt::world, {});
    MPI_Comm_split(MPI_COMM_WORLD, outer.rank / teamSize(), outer.rank, &team);
    MPI_Comm_rank(team, &rank);
    MPI_Comm_size(team, &size);
    session = *Session::open(team);
  }
  void TearDown() override {
    session.reset();
    MPI_Comm_free(&team);
    rt::world = outer;
  }

  /// The items that this rank gives.
  template <typename T>
  std::vector<T> share(const std::vector<T> &all) const {
    std::vector<T> mine;
    for (size_t i = rank; i < all.size(); i += size)
      mine.push_back(all[i]);
    return mine;
  }

  Graph build(const std::vector<Procedure> &procedures,
              const GraphOptions &options = {}) const {
    return *Graph::build(*session, share(edges), procedures, options);
  }

  template <typename T>
  static std::string errorOf(const Result<T> &result) {
    std::string line = result ? "none" : result.error().message;
    return line.substr(line.rfind('/') + 1);
  }

  const std::vector<Edge> edges{{10, 20}, {10, 30}, {30, 20}, {20, -4}};
  const std::vector<Id> nodes{-4, 10, 20, 30};
  rt::World outer;
  MPI_Comm team = MPI_COMM_NULL;
  int rank = 0, size = 1;
  std::optional<Session> session;
};
} // namespace

TEST_F(Library, CallsRepeatedly) {
  for (const char *partition : {"auto", "cyclic", "metis"}) {
    Graph graph = build({sssp::procedure}, {.partition = partition});
    EXPECT_EQ(graph.numNodes(), 4);
    EXPECT_EQ(graph.numEdges(), 4);
    auto length = *EdgeProperty<double>::create(graph);
    auto distance = *NodeProperty<double>::create(graph);
    EXPECT_TRUE(length.set(share<double>({4, 1, 2, 5})));
    EXPECT_TRUE(sssp::run(graph, 10, length, distance));
    EXPECT_EQ(*distance.get(nodes), (std::vector<double>{8, 0, 3, 1}));
    EXPECT_TRUE(length.set(share<double>({4, 1, 0.5, 1})));
    EXPECT_TRUE(sssp::run(graph, 30, length, distance));
    EXPECT_EQ(*distance.get(nodes),
              (std::vector<double>{1.5, INFINITY, 0.5, 0}));
  }
}

TEST_F(Library, UndirectedWithFurtherNodes) {
  std::vector<Id> further(rank == 0, 99);
  Graph graph =
      build({sssp::procedure}, {.undirected = true, .nodes = further});
  EXPECT_EQ(graph.numEdges(), 8);
  int64_t owned = std::ssize(graph.ownedNodes());
  MPI_Allreduce(MPI_IN_PLACE, &owned, 1, MPI_INT64_T, MPI_SUM, team);
  EXPECT_EQ(owned, 5);
  auto length = *EdgeProperty<double>::create(graph);
  auto distance = *NodeProperty<double>::create(graph);
  EXPECT_TRUE(length.set(share<double>({4, 1, 2, 5})));
  EXPECT_TRUE(sssp::run(graph, -4, length, distance));
  EXPECT_EQ(*distance.get({10, 99}), (std::vector<double>{8, INFINITY}));
}

TEST_F(Library, ValuesOfEachKind) {
  using Nodes = std::vector<NodeValue>;
  Graph graph = build({values::procedure});
  auto name = *NodeProperty<std::string>::create(graph);
  auto weight = *EdgeProperty<int32_t>::create(graph);
  auto sources = *NodeProperty<Nodes>::create(graph);
  auto doubled = *EdgeProperty<int64_t>::create(graph);
  EXPECT_TRUE(name.set(share(nodes), share<std::string>({"a", "b", "c", "d"})));
  EXPECT_TRUE(weight.set(share<int32_t>({4, 1, 7, 5})));
  for (auto [wanted, found] :
       {std::pair<const char *, NodeValue>{"c", 20}, {"z", std::nullopt}}) {
    Nodes reached;
    values::Results results =
        *values::run(graph, {10, 30}, {{10, 100}, {20, 5}, {30, 3}}, wanted,
                     name, weight, reached, sources, doubled);
    EXPECT_EQ(results.returned, 103);
    EXPECT_EQ(results.found, found);
    EXPECT_EQ(results.heaviest, (Edge{30, 20}));
    EXPECT_EQ(reached, (Nodes{20, 30}));
    EXPECT_EQ(*sources.get(nodes),
              (std::vector<Nodes>{{20}, {}, {10, 30}, {10}}));
    EXPECT_EQ(*doubled.get(), share<int64_t>({8, 2, 14, 10}));
  }
}

TEST_F(Library, MisuseIsAnError) {
  Graph graph = build({sssp::procedure}), other = build({});
  auto length = *EdgeProperty<double>::create(graph);
  auto distance = *NodeProperty<double>::create(graph);
  auto foreign = *NodeProperty<double>::create(other);
  EXPECT_EQ(errorOf(sssp::run(graph, 11, length, distance)),
            "error: the graph has no node 11");
  EXPECT_EQ(errorOf(sssp::run(graph, 10, length, foreign)),
            "error: the property 'dist' belongs to another graph");
  EXPECT_EQ(errorOf(sssp::run(graph, 10, {}, distance)),
            "error: a graph or a property is used before it is created");
  EXPECT_EQ(errorOf(sssp::run(graph, rank ? 20 : 10, length, distance)),
            size > 1 ? "error: the ranks disagree on the arguments of sssp"
                     : "none");
  // Only one rank is at fault, and all hear of it.
  EXPECT_EQ(errorOf(distance.set({10}, std::vector<double>(rank + 1 < size))),
            "error: got 0 values for 1 node");
  EXPECT_EQ(errorOf(distance.get({rank + 1 < size ? 10 : 7})),
            "error: the graph has no node 7");
  EXPECT_EQ(errorOf(Session::open(team)),
            "error: another session, or one of its graphs, is still open");
  EXPECT_EQ(errorOf(Session::open(MPI_COMM_NULL)),
            "error: a session needs an intracommunicator");
  auto next = *NodeProperty<NodeValue>::create(graph);
  auto last = *NodeProperty<NodeValue>::create(graph);
  EXPECT_TRUE(
      errorOf(chase::run(graph, next, 1, next)).ends_with("and 'last'"));
  EXPECT_TRUE(sssp::run(graph, 10, length, distance));
}

TEST_F(Library, GraphGrowsForALaterProcedure) {
  for (const char *partition : {"auto", "cyclic"}) {
    Graph graph = build({}, {.partition = partition});
    auto length = *EdgeProperty<double>::create(graph);
    auto distance = *NodeProperty<double>::create(graph);
    auto next = *NodeProperty<NodeValue>::create(graph);
    auto last = *NodeProperty<NodeValue>::create(graph);
    EXPECT_TRUE(length.set(share<double>({4, 1, 2, 5})));
    EXPECT_TRUE(next.set(share(nodes), share<NodeValue>({10, 20, 30, -4})));
    EXPECT_TRUE(chase::run(graph, next, 2, last));
    EXPECT_EQ(*last.get(nodes), (std::vector<NodeValue>{20, 30, -4, 10}));
    EXPECT_TRUE(sssp::run(graph, 10, length, distance));
    EXPECT_EQ(farthest::run(graph, distance)->returned, 8);
    EXPECT_EQ(*length.get(), share<double>({4, 1, 2, 5}));
  }
}

TEST_F(Library, StringIds) {
  std::vector<NamedEdge> roads{{"Oslo", "Hamar"}, {"Hamar", "Bergen"}};
  Graph graph = *Graph::buildNamed(*session, share(roads));
  auto length = *EdgeProperty<double>::create(graph);
  auto distance = *NodeProperty<double>::create(graph);
  EXPECT_TRUE(length.set(share<double>({130, 470})));
  std::vector<Id> ids = *graph.idsOf({"Oslo", "Bergen"});
  EXPECT_TRUE(sssp::run(graph, ids[0], length, distance));
  EXPECT_EQ(*distance.get(ids), (std::vector<double>{0, 600}));
  EXPECT_EQ(*graph.namesOf(ids), (std::vector<std::string>{"Oslo", "Bergen"}));
  EXPECT_EQ(errorOf(graph.idsOf({"Rome"})),
            "error: the graph has no node 'Rome'");
}

TEST_F(Library, FileWithColumns) {
  Graph graph = *Graph::read(*session, GM_EXAMPLES "/roads.csv");
  auto length = *EdgeProperty<double>::create(graph, "km");
  auto distance = *NodeProperty<double>::create(graph);
  std::vector<Id> ids = *graph.idsOf({"Harbour", "Farm"});
  EXPECT_TRUE(sssp::run(graph, ids[0], length, distance));
  EXPECT_EQ(*distance.get(ids), (std::vector<double>{0, 7.5}));
  EXPECT_FALSE(EdgeProperty<double>::create(graph, "miles"));
}

TEST_F(Library, FailureInAProcedureIsAnError) {
  Graph graph = build({sssp::procedure, farthest::procedure, chase::procedure},
                      {.partition = "cyclic"});
  auto length = *EdgeProperty<double>::create(graph);
  auto distance = *NodeProperty<double>::create(graph);
  EXPECT_TRUE(length.set(share<double>({4, 1, 2, 5})));
  EXPECT_TRUE(sssp::run(graph, 30, length, distance));
  EXPECT_EQ(errorOf(farthest::run(graph, distance)),
            "farthest.gm:7:7: error: node 10 cannot be reached");
  EXPECT_TRUE(sssp::run(graph, 10, length, distance));
  farthest::Results worst = *farthest::run(graph, distance);
  EXPECT_EQ(worst.returned, 8);
  EXPECT_EQ(worst.where, -4);

  auto next = *NodeProperty<NodeValue>::create(graph);
  auto last = *NodeProperty<NodeValue>::create(graph);
  EXPECT_TRUE(next.set(share(nodes), share<NodeValue>({10, 20, 30, {}})));
  EXPECT_TRUE(errorOf(chase::run(graph, next, 2, last))
                  .ends_with("error: property of NIL"));
  EXPECT_TRUE(next.set(share<Id>({30}), share<NodeValue>({-4})));
  EXPECT_TRUE(chase::run(graph, next, 2, last));
  EXPECT_EQ(*last.get(nodes), (std::vector<NodeValue>{20, 30, -4, 10}));
}

TEST_F(Library, OnlyMpisThreadMayCall) {
  Graph graph = build({});
  std::string error;
  std::thread([&] {
    error = errorOf(NodeProperty<double>::create(graph));
  }).join();
  EXPECT_TRUE(error.starts_with("error: only the thread that initialised MPI"));
  EXPECT_TRUE(NodeProperty<double>::create(graph));
}

namespace {
class Pairs : public Library {
  int teamSize() const override { return 2; }
};
} // namespace

// Each team follows pointers around a ring, by a stride of its own.
TEST_F(Pairs, RunSideBySide) {
  constexpr Id kSize = 16;
  Id stride = 1 + outer.rank / 2;
  std::vector<Id> ring;
  std::vector<NodeValue> ahead, twiceAhead;
  for (Id node = 0; node < kSize; ++node) {
    ring.push_back(node);
    ahead.emplace_back((node + stride) % kSize);
    twiceAhead.emplace_back((node + 2 * stride) % kSize);
  }
  for (int call = 0; call < 50; ++call) {
    Graph graph = *Graph::build(*session, {}, {chase::procedure},
                                {.nodes = ring, .partition = "cyclic"});
    auto next = *NodeProperty<NodeValue>::create(graph);
    auto last = *NodeProperty<NodeValue>::create(graph);
    EXPECT_TRUE(next.set(share(ring), share(ahead)));
    MPI_Barrier(outer.comm);
    EXPECT_TRUE(chase::run(graph, next, 2, last));
    EXPECT_EQ(*last.get(ring), twiceAhead);
  }
}
