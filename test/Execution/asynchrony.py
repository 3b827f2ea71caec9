# RUN: %python %s %S/Inputs
"""Hundreds of asynchronous loops, each with its own random delays."""
import math
import os
import sys

import graphs
import networkx
from gmtest import Program, Setup

graph = graphs.messy()
oracle, rows = graph.networkx(), graph.neighbours()
roots = graph.nodes[:60]
upstream = {n: networkx.ancestors(oracle, n) | {n} for n in graph.nodes}
distances, labels = dict.fromkeys(rows, 0), dict.fromkeys(rows, 0)
for root in roots:
    found = networkx.single_source_dijkstra_path_length(oracle, root)
    for node in graph.nodes:
        distances[node] += found.get(node, 0)
        labels[node] += min(
            0 if other == root else len(rows[other]) + 1
            for other in upstream[node]
        )

program = Program(f"{sys.argv[1]}/many_searches.gm", ["--async"])
arguments = ["roots=" + ",".join(map(str, roots))]
for seed, setup in enumerate([
    Setup(2),
    Setup(2, 2),
    Setup(2, 3, partition="cyclic"),
    Setup(2, 4, partition="file"),
    Setup(2, 2, partition="random", threads=2),
    Setup(2, 2, partition="cyclic", tcp=True),
]):
    os.environ["GM_ASYNC_DELAYS"] = str(seed)
    result = program.run(setup, graph, arguments)
    assert result.column("distances") == distances
    assert result.column("labels") == labels
    # Rounds would take several exchanges in each of the loops.
    assert result.stats["supersteps"] <= 2 * 2 * len(roots), result.stats

parts = networkx.weakly_connected_components(oracle)
Program("components", ["--async"]).check(
    graph, nodes={"component": {n: min(part) for part in parts for n in part}},
    setups=[Setup(2, 3), Setup(2, 4, partition="cyclic")],
)

# Negative lengths take a loop that watches for cycles, and stays synchronous.
forward = [(u, v, weight - 6) for u, v, weight in graph.edges if u < v]
graph = graphs.Graph(graph.nodes, forward)
root = graph.hub()
found = networkx.single_source_bellman_ford_path_length(graph.networkx(), root)
Program("sssp", ["--async"], remarks=1).check(
    graph, [f"root={root}"],
    nodes={"dist": {node: found.get(node, math.inf) for node in graph.nodes}},
    setups=[Setup(2, 3, partition="cyclic")],
)
