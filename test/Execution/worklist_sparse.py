# RUN: %python %s %t
"""Threads that share the thin front on a grid lose no update, and all end."""
import math
import os
import re
import sys
from unittest import mock

import numpy
from gmtest import Program, Setup, execute
from relaxing import SHORTEST, WIDEST, Relaxing
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

WIDTH, SIZE = 48, 48 * 600
SETUPS = [Setup(2, threads=2), Setup(2, threads=3)]


def lattice(size, width):
    """The sources and the targets of a grid's edges, in both directions."""
    nodes = numpy.arange(size)
    left, upper = nodes[nodes % width != width - 1], nodes[:-width]
    return (
        numpy.concatenate([left, left + 1, upper, upper + width]),
        numpy.concatenate([left + 1, left, upper + width, upper]),
    )


rng = numpy.random.default_rng(1)
grid = Relaxing(sys.argv[1], rng, SIZE, 0, SIZE)
nodes = grid.nodes
grid.sources, grid.targets = lattice(SIZE, WIDTH)
lengths = rng.integers(1, 256, size=len(grid.sources))
root = nodes == SIZE // 3


def check(program, graph, value, setups=SETUPS):
    program.check(graph, nodes={"value": value}, setups=setups, exact=True)


ints = grid.compile("Int", SHORTEST)
start = numpy.where(root, 0, 10**6)
case = grid.case(SHORTEST, lengths, start, root)
check(ints, *case)
check(grid.compile("Int", SHORTEST, ["--async"]), *case)
for limit in ({"OMP_THREAD_LIMIT": "2"}, {"GM_THREAD_EDGES": "6000"}):
    with mock.patch.dict(os.environ, limit, KMP_WARNINGS="0"):
        check(ints, *case)

# What travels with a value stays with it.
source = grid.scratch / "last.gm"
text = (grid.scratch / "min_Int.gm").read_text()
source.write_text(
    text.replace("value: N_P<Int>", "value, last: N_P<Int>")
    .replace("m.improved>", "m.last, m.improved>")
    .replace("True>", "n.value + e.len - 7, True>")
)
for setup in SETUPS:
    result = Program(source).run(setup, case[0])
    assert result.column("value") == case[1]
    last = result.column("last")
    assert all(last[node] == case[1][node] - 7 for node in nodes[~root])

# With edges both ways, the same program can read the rows of incoming ones.
source = grid.scratch / "backwards.gm"
source.write_text(text.replace(".Nbrs", ".InNbrs"))
grid.sources, grid.targets = grid.targets, grid.sources
graph, _ = grid.case(SHORTEST, lengths, start, root)
check(Program(source), graph, case[1])

# Some lengths are negative.
height = rng.integers(3, size=SIZE) * (rng.random(SIZE) < 0.01)
tilted = lengths + 300 * (height[grid.targets] - height[grid.sources])
check(ints, *grid.case(SHORTEST, tilted, start, root))

# The keys of these values have gaps of all sizes, on both sides of zero.
start = numpy.where(root, -50.0, math.inf)
check(
    grid.compile("Double", SHORTEST),
    *grid.case(SHORTEST, (lengths - 1) / 32, start, root),
)

# Here the last keys are the greatest that there are.
start = numpy.where(root, 0, -(2**63))
check(
    grid.compile("Long", WIDEST),
    *grid.case(WIDEST, lengths + (1 - 2**63), start, root),
)

# Many nodes share a key: the levels of a search, and the labels of three bands.
row, column = numpy.divmod(nodes, WIDTH)
ends = grid.sources, grid.targets
hops = abs(row - row[root]) + abs(column - column[root])
Program("bfs").check(
    [grid.table("whole.csv", "source,target", *ends)],
    [f"root={nodes[root][0]}"],
    nodes={"hops": dict(enumerate(hops.tolist()))},
    setups=SETUPS,
)
first = row // 250 * 250 * WIDTH
inside = first[grid.sources] == first[grid.targets]
Program("components").check(
    [grid.table("bands.csv", "source,target", *(end[inside] for end in ends))],
    nodes={"component": dict(enumerate(first.tolist()))},
    setups=SETUPS,
)

# Here the front is long enough for threads to steal parts of it.
ends = lattice(200 * 1500, 200)
lengths = rng.integers(1, 256, size=len(ends[0]))
dist = dijkstra(csr_matrix((lengths, ends)), indices=0)
Program("sssp").check(
    [grid.table("long.csv", "source,target,len", *ends, lengths)],
    ["root=0"],
    nodes={"dist": dict(enumerate(dist.tolist()))},
    setups=SETUPS,
    exact=True,
)

# Best-first order takes exponential time here, so it must give way to rounds.
# Each link of a chain has a detour that starts far off, and ends by saving more
# than all later detours together.
LINKS = 40
link = numpy.arange(LINKS)
saving = 2 ** (LINKS - link)
chain = Relaxing(sys.argv[1], rng, 2 * LINKS + 1, 0, 1)
chain.sources = numpy.concatenate([2 * link, 2 * link, 2 * link + 1])
chain.targets = numpy.concatenate([2 * link + 2, 2 * link + 1, 2 * link + 2])
lengths = numpy.concatenate([0 * link, 4 * saving, -5 * saving])
first = chain.nodes == 0
source = chain.compile("Long", SHORTEST).source
ir = execute(["gmc", source, "--emit=graph"]).stdout
strict = chain.scratch / "strict.mlir"
strict.write_text(re.sub(r"(graph.advance .*) :", r"\1 budget 1 :", ir))
case = chain.case(SHORTEST, lengths, numpy.where(first, 0, 2**60), first)
check(Program(strict), *case, setups=[Setup(2), Setup(2, 2)])
