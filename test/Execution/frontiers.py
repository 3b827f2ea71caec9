# RUN: %python %s
"""Each member that a thread finds for a frontier is visited, and only those.

The levels of the search grow from one node to many thousands, and shrink again
along a tail. So threads add short lists and long ones, by pushing and pulling.
"""
import math
import os
import random

import graphs
import networkx
from gmtest import Program, Setup

SIZE, TAIL, APART = 40000, 30, 500

rng = random.Random(3)
pairs = [(rng.randrange(SIZE), rng.randrange(SIZE)) for _ in range(3 * SIZE)]
pairs += [(SIZE + k - 1, SIZE + k) for k in range(TAIL)]
pairs += [(k, k + 1) for k in range(SIZE + TAIL, SIZE + TAIL + APART, 2)]
edges = [(*ends, 1) for u, v in pairs for ends in [(u, v), (v, u)]]
graph = graphs.Graph(range(SIZE + TAIL + APART), edges)
hops = dict.fromkeys(graph.nodes, math.inf)
hops |= networkx.single_source_shortest_path_length(graph.simple(), 0)
assert TAIL < hops[SIZE + TAIL - 1] < math.inf
parts = networkx.connected_components(graph.simple())
least = {node: first for p in parts for first in [min(p)] for node in p}
bfs, components = Program("bfs"), Program("components")


def check(*setups):
    bfs.check(graph, ["root=0"], nodes={"hops": hops}, setups=setups)
    # Its queue has wide steps, whose nodes the threads list side by side.
    components.check(graph, nodes={"component": least}, setups=setups)


check(Setup(2, threads=2), Setup(2, threads=7), Setup(2, 2, threads=3))

# Rounds with and without threads follow each other.
del os.environ["GM_THREAD_EDGES"]
check(Setup(2, threads=3))

# The threads that come do the shares of those that do not.
os.environ |= {"OMP_THREAD_LIMIT": "2", "KMP_WARNINGS": "0"}
check(Setup(2, threads=5))
