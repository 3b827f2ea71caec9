# RUN: %python %s %S/Inputs
"""Tiles and groups of edges give each row what a plain loop over it would."""
import math
import random
import sys

import graphs
from gmtest import Program, Setup

program = Program(f"{sys.argv[1]}/gathers.gm")


def check(graph, setups):
    out, into = graph.neighbours(), graph.neighbours(reverse=True)
    degree = {node: len(row) for node, row in out.items()}
    columns = {
        "total": lambda n: (1 + 2) * sum(degree[m] for m in out[n]),
        "least": lambda n: min((degree[m] for m in into[n]), default=math.inf),
        "share": lambda n: sum(1 / degree[m] for m in into[n]),
        "odd": lambda n: sum(degree[m] % 2 for m in out[n]),
        "first": lambda n: min([n, *into[n]]),
    }
    nodes = {
        name: {node: value(node) for node in graph.nodes}
        for name, value in columns.items()
    }
    program.check(graph, ["rounds=2"], nodes=nodes, setups=setups)


# Rows of each length, and empty ones at both ends. They fill at most one strip,
# and then several.
for size in (16, 90):
    short = [(n, m, 1) for n in range(1, size - 2) for m in range(2, n + 1)]
    check(
        graphs.Graph(range(size), short),
        [Setup(2), Setup(2, 3), Setup(2, large=True), Setup(2, 4, large=True)],
    )

# More slots than a tile is wide, and hubs whose edges crowd a few tiles.
SIZE = 140000
rng = random.Random(1)
edges = [(rng.randrange(SIZE), rng.randrange(SIZE), 1) for _ in range(2 * SIZE)]
for hub in (0, 65535, 65536, SIZE - 1):
    edges += [(hub, m, 1) for m in range(60000, 70000)]
    edges += [(m, hub, 1) for m in range(130000, 135000)]
check(
    graphs.Graph(range(SIZE), edges),
    [Setup(2, threads=2), Setup(2, 2, large=True)],
)
