# RUN: %python %s %t
"""Threads that cross a grid side by side lose no update, and come to an end."""
import math
import os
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

# Lengths that turn out to be negative make the queue fall back to rounds.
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

# Here the steps are long enough for groups to change lanes. The front is
# short and often within one stripe, so their work differs.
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

# On one core a thread often finds a step over before it has begun. It must
# still do its part, or the others would correct their values again and again.
# The 1.3 million nodes and edges fill 640 steps of half the least budget.
large = grid.scratch / "large.gmg"
execute(["gm-graph", "generate", "grid", "--scale", "18", large])
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
stats = Program("sssp").run(Setup(2, threads=4), [large], ["root=0"]).stats
assert stats["supersteps"] < 1000, stats
