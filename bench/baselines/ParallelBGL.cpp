//===- ParallelBGL.cpp - Searches by the Parallel Boost Graph Library -----===//
//
// The library's own breadth-first search and delta-stepping, on its distributed
// compressed rows.
//
//===----------------------------------------------------------------------===//

#include "MPIHarness.h"

#include <boost/graph/use_mpi.hpp>

#include <boost/graph/distributed/breadth_first_search.hpp>
#include <boost/graph/distributed/compressed_sparse_row_graph.hpp>
#include <boost/graph/distributed/delta_stepping_shortest_paths.hpp>
#include <boost/graph/distributed/mpi_process_group.hpp>

using namespace bench;

namespace {

struct Arc {
  int32_t weight;
};

using Group = boost::graph::distributed::mpi_process_group;
using Rows =
    boost::compressed_sparse_row_graph<boost::directedS, boost::no_property,
                                       Arc, boost::no_property,
                                       boost::distributedS<Group>>;

} // namespace

static Rows load(const std::string &path) {
  Graph graph(path);
  std::vector<std::pair<size_t, size_t>> ends;
  std::vector<Arc> arcs;
  for (Node u = 0; u < graph.nodes; ++u) {
    for (int64_t e = graph.offsets[u]; e < graph.offsets[u + 1]; ++e) {
      ends.emplace_back(u, graph.targets[e]);
      arcs.push_back({graph.weights[e]});
    }
  }
  return {boost::edges_are_sorted, ends.begin(), ends.end(), arcs.begin(),
          graph.nodes};
}

static std::vector<int32_t> search(Rows &rows, Node root, bool weighted) {
  std::vector<int32_t> values(num_vertices(rows), unreached);
  auto distance = boost::make_iterator_property_map(
      values.begin(), get(boost::vertex_index, rows));
  auto start = vertex(root, rows);
  if (weighted) {
    boost::graph::distributed::delta_stepping_shortest_paths(
        rows, start, boost::dummy_property_map(), distance,
        get(&Arc::weight, rows));
  } else {
    set_property_map_role(boost::vertex_distance, distance);
    put(distance, start, 0);
    auto record = boost::record_distances(distance, boost::on_tree_edge());
    boost::breadth_first_search(
        rows, start, boost::visitor(boost::make_bfs_visitor(record)));
  }
  synchronize(distance);
  return values;
}

int main(int argc, char **argv) {
  World world;
  Options options(argc, argv);
  if (options.kernel != "bfs" && options.kernel != "sssp")
    fail("no kernel is called " + options.kernel);
  Stopwatch watch;
  Rows rows = load(options.graph);
  world.report("load", watch);
  world.measure(options, [&] {
    return search(rows, options.root, options.kernel == "sssp");
  });
}
