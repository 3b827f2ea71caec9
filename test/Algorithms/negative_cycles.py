# RUN: %python %s
"""Both searches find a negative cycle that the root reaches, and no other."""
import math
import random

import networkx
from gmtest import ALGORITHMS, Program, Setup
from graphs import Graph

SETUPS = [Setup(2), Setup(2, 3)]
PROGRAMS = {
    "dist": Program("sssp"),
    "Dist": Program(ALGORITHMS / "sssp.palgol"),
}


def check(size, edges, setups=SETUPS):
    """Returns whether there is such a cycle."""
    graph = Graph(range(size), edges)
    try:
        found = networkx.single_source_bellman_ford_path_length(
            graph.networkx(), 0
        )
    except networkx.NetworkXUnbounded:
        for program in PROGRAMS.values():
            program.fails(graph, ["root=0"], "negative cycle", setups=setups)
        return True
    dist = {node: found.get(node, math.inf) for node in graph.nodes}
    for name, program in PROGRAMS.items():
        program.check(graph, ["root=0"], nodes={name: dist}, setups=setups)
    return False


assert check(1, [(0, 0, -1)])
assert check(4, [(0, 1, 9), (1, 2, 4), (2, 3, -3), (3, 1, -2)])
assert not check(4, [(0, 1, 9), (1, 2, 4), (2, 3, -3), (3, 1, -1)])
assert not check(4, [(0, 1, -1), (2, 3, -3), (3, 2, 1), (2, 1, 1)])

rng = random.Random(7)
outcomes = set()
for _ in range(12):
    edges = [
        (rng.randrange(20), rng.randrange(20), rng.randint(-4, 12))
        for _ in range(45)
    ]
    outcomes.add(check(20, edges, SETUPS[:1]))
assert outcomes == {False, True}

# As many rounds as nodes, each over all edges, would not end within the limit.
size = 200_000
tree = [((n - 1) // 4, n, 50) for n in range(1, size)]
large = Graph(range(size), [*tree, (5, 0, -101)])
for program in PROGRAMS.values():
    program.fails(large, ["root=0"], "negative cycle", setups=SETUPS)
