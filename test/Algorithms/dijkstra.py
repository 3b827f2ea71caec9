# RUN: %python %s
"""Shortest paths may tie, so parents and routes are verified, not compared."""

import math

import graphs
import networkx
from gmtest import FEW, Program, expect

graph = graphs.messy()
root, multi = graph.hub(), graph.networkx()
found = networkx.single_source_dijkstra_path_length(multi, root)
dist = {node: found.get(node, math.inf) for node in graph.nodes}
program = Program("dijkstra")


def length(route):
    assert route[0] == root
    return networkx.path_weight(multi, route, "weight")


result = program.agree(graph, [f"root={root}"])
expect(result.column("dist"), dist, "dist")
expect(result.values["route"], [], "route")
parent = result.column("parent")
for node in graph.nodes:
    route = [node]
    while parent[route[0]] is not None:
        route.insert(0, parent[route[0]])
        assert len(route) <= len(graph.nodes)
    if node in found:
        expect(length(route), dist[node], f"the path to {node}")
    else:
        assert route == [node]

by_distance = sorted(found, key=found.get)
near, far = by_distance[-6], by_distance[-1]
assert dist[near] < dist[far]
arguments = [f"root={root}", f"goals={far},{near}"]
result = program.agree(graph, arguments, setups=FEW)
assert result.values["route"][-1] == near
expect(length(result.values["route"]), dist[near], "the route's length")
for node, value in result.column("dist").items():
    if dist[node] != dist[near]:
        expect(value, dist[node] if dist[node] < dist[near] else math.inf, node)

negative = graphs.Graph([1, 2], [(1, 2, -1)])
program.fails(negative, ["root=1"], "a length is negative")
