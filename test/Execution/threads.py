# RUN: %python %s %S/Inputs
"""Threads that fight over a few elements lose no update."""
import collections
import math
import os
import random
import sys

import graphs
import networkx
from gmtest import Program, Setup

ROUNDS, SIZE = 40, 20000
SETUPS = [Setup(2, ranks, threads=n) for ranks, n in [(0, 2), (0, 5), (2, 2)]]

rng = random.Random(1)
hubs = [SIZE + k for k in range(4)]
lengths = iter(range(3 * SIZE, 0, -1))
edges = [
    (u, v, next(lengths)) for u in range(SIZE) for v in rng.sample(hubs, 3)
]
graph = graphs.Graph([*range(SIZE), *hubs], edges)
into = collections.defaultdict(list)
for source, target, length in edges:
    into[target].append((length, source))

program = Program(f"{sys.argv[1]}/contention.gm")
program.check(
    graph, [f"rounds={ROUNDS}"], setups=SETUPS, exact=True,
    outputs={"edges": ROUNDS * len(edges), "longest": 3 * SIZE, "where": 0},
    nodes={
        name: {node: value(into[node]) for node in graph.nodes}
        for name, value in {
            "count": lambda row: ROUNDS * len(row),
            "weight": lambda row: ROUNDS * sum(x / 4 for x, _ in row),
            "seen": lambda row: any(x % 97 == 0 for x, _ in row),
            "who": lambda row: min(row)[1] if row else None,
        }.items()
    },
)
# Whichever thread fails first, there is one message.
program.fails(graph, ["rounds=0"], "division by zero", setups=SETUPS)

# A queue on threads, also when OpenMP gives fewer than were asked for.
pairs = [(rng.randrange(3000), rng.randrange(3000)) for _ in range(30000)]
graph = graphs.Graph(range(3000), [(*p, rng.randrange(99)) for p in pairs])
dist = networkx.single_source_dijkstra_path_length(graph.networkx(), 0)
assert len(dist) == 3000
sssp = Program("sssp")
sssp.check(graph, ["root=0"], nodes={"dist": dist}, setups=SETUPS)

# Hubs take the first slots, and most of the work.
ends = [int(6000 * rng.random() ** 6) for _ in range(30000)]
skewed = graphs.Graph(
    range(6000), [(u, rng.randrange(6000), rng.randrange(99)) for u in ends]
)
far = dict.fromkeys(skewed.nodes, math.inf)
far |= networkx.single_source_dijkstra_path_length(skewed.networkx(), 0)
sssp.check(skewed, ["root=0"], nodes={"dist": far}, setups=SETUPS)

# The root reaches only the first half of the slots, and many nodes share a
# distance. So the other threads have nothing to do but steal.
HALF = 12000
lopsided = graphs.Graph(
    range(2 * HALF),
    [
        (u, u // HALF * HALF + rng.randrange(HALF), rng.randrange(4))
        for u in range(2 * HALF)
        for _ in range(20)
    ],
)
near = dict.fromkeys(lopsided.nodes, math.inf)
near |= networkx.single_source_dijkstra_path_length(lopsided.networkx(), 0)
sssp.check(lopsided, ["root=0"], nodes={"dist": near}, setups=SETUPS)

# Values that are nodes, in both widths, over many components.
sparse = graphs.Graph(range(6000), skewed.edges[:4000])
parts = networkx.connected_components(sparse.simple())
Program("components").check(
    sparse, nodes={"component": {n: min(part) for part in parts for n in part}},
    setups=[*SETUPS, Setup(2, 2, threads=3, large=True)],
)

os.environ["OMP_THREAD_LIMIT"] = "2"
os.environ["KMP_WARNINGS"] = "0"
sssp.check(graph, ["root=0"], nodes={"dist": dist}, setups=SETUPS[1:2])
sssp.check(skewed, ["root=0"], nodes={"dist": far}, setups=SETUPS[1:2])
