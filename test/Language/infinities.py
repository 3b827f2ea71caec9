# RUN: %python %s %S/Inputs/infinities.gm
"""An infinite integer absorbs a sum, and a finite sum has one answer."""
import random
import sys
import tempfile
from math import inf
from pathlib import Path

import networkx
from gmtest import FEW, Program, Setup
from graphs import write_csv

SETUPS = [*FEW, Setup(1, 3), Setup(2, 3, transport="rma")]
scratch = tempfile.TemporaryDirectory()
rng = random.Random(19)
nodes = range(60)
pairs = sorted({(rng.randrange(60), rng.randrange(50)) for _ in range(130)})


def files(lengths, **columns):
    edges, table = (Path(scratch.name, name) for name in ("e.csv", "n.csv"))
    rows = [(*pair, length) for pair, length in zip(pairs, lengths)]
    write_csv(edges, [("source", "target", "len"), *rows])
    write_csv(table, [("id", *columns), *zip(nodes, *columns.values())])
    return [edges, "--nodes", table]


def program(entry):
    return Program(sys.argv[1], ["--entry", entry])


def wrapped(value):
    value = (value + 2**31) % 2**32 - 2**31
    return {2**31 - 1: inf, -(2**31): -inf}.get(value, value)


def total(*terms):
    return inf if inf in terms else sum(terms)


def column(value):
    return {n: value(n) for n in nodes}


def draw():
    return [rng.choice([inf, -inf, *range(-5, 9)]) for _ in nodes]


v, held, wide = draw(), draw(), draw()
sources = column(lambda n: [a for a, b in pairs if b == n])
targets = column(lambda n: [b for a, b in pairs if a == n])
arriving = column(lambda n: total(*(v[m] for m in sources[n])))
assert {inf, -inf} < set(arriving.values())
program("sums").check(
    files([1] * len(pairs), v=v, held=held, wide=wide),
    ["top=inf"],
    setups=SETUPS,
    nodes={
        "shifted": column(lambda n: v[n] + 7),
        "flipped": column(lambda n: 7 - v[n]),
        "widened": column(lambda n: total(wide[n], abs(v[n]))),
        "called": column(lambda n: v[n] - 1),
        "of_nothing": column(
            lambda n: max([-inf] + [len(targets[m]) for m in sources[n]]) - 1
        ),
        "scattered": column(lambda n: total(held[n], arriving[n])),
        "own": column(lambda n: total(held[n], *(-v[m] for m in targets[n]))),
        **dict.fromkeys(["gathered", "tallied", "repeated", "inner"], arriving),
    },
    edges=[[a, b, v[b]] for a, b in pairs],
    outputs={"total": inf, "in_order": -inf, "below": inf},
)

# The first two terms add up to the greatest integer, which is no infinity here.
v = [2**31 - 3, 2] + [rng.randrange(-(2**31) + 1, 2**31 - 1) for _ in nodes[2:]]
program("hashes").check(
    files([1] * len(pairs), v=v),
    setups=SETUPS,
    nodes={"mixed": column(lambda n: wrapped(v[n] * (2**30 + 1) + 2 * 10**9))},
    outputs={"passing": -(2**31) + 4, "checksum": wrapped(sum(v))},
)

# A path that is too long for an Int is as good as none.
searches = [program("push"), program("pull")]
for choices in ([1, 4, 9], [3, 7 * 10**8, 2**31 - 9, inf]):
    lengths = [rng.choice(choices) for _ in pairs]
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from((*p, w) for p, w in zip(pairs, lengths))
    root = max(nodes, key=lambda n: len(targets[n]))
    found = networkx.single_source_dijkstra_path_length(graph, root, 2**31 - 2)
    assert 1 < len(found) < len(nodes)
    for search in searches:
        search.check(
            files(lengths),
            [f"root={root}"],
            setups=SETUPS,
            nodes={"dist": column(lambda n: found.get(n, inf))},
        )
