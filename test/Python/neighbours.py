# RUN: env OMP_NUM_THREADS=2 %python %s
"""Graphs from NetworkX and SciPy, against those libraries' own answers."""
import gm_mlir as gm
import networkx
import numpy
import scipy.sparse
from gmtest import expect

club = networkx.les_miserables_graph()
club.add_node("alone")
graph = gm.Graph.from_networkx(club)
found = graph.run("pagerank", weight="weight", tolerance=1e-13)
wanted = networkx.pagerank(club, tol=1e-15, max_iter=999)
expect(found.nodes["rank"].to_dict(), wanted, "rank")
corners = sum(networkx.triangles(club).values())
assert graph.run("triangles").value == corners // 3
found = graph.run("louvain", weight="weight")
groups = found.nodes.groupby("community").groups.values()
wanted = networkx.community.modularity(club, map(set, groups))
expect(found.value, wanted, "modularity")
again = graph.run("modularity", **found.nodes, weight="weight")
expect(again.value, wanted, "modularity")
scores = graph.run("jaccard").edges
assert list(zip(scores.source, scores.target)) == list(club.edges)
wanted = [each[2] for each in networkx.jaccard_coefficient(club, club.edges)]
expect(scores["score"].tolist(), wanted, "score")

# Any object can be a node.
grid = networkx.grid_2d_graph(3, 4)
graph = gm.Graph.from_networkx(grid)
wanted = networkx.shortest_path_length(grid, (1, 1))
expect(graph.run("bfs", root=(1, 1)).nodes["hops"].to_dict(), wanted, "hops")
assert set(graph.run("components").nodes["component"]) == {(0, 0)}

matrix = scipy.sparse.random(50, 50, 0.05, "csc", random_state=1)
wanted = scipy.sparse.csgraph.dijkstra(matrix, indices=3)
found = gm.Graph.from_scipy(matrix).run("sssp", root=3).nodes["dist"]
numpy.testing.assert_allclose(found, wanted)
