# RUN: %python %s %t
"""Updates that a queue keeps in 16 bits arrive whole, wherever they lie.

The graph is dense, since only there enough work waits for drafts.
"""
import math
import os
import sys
from unittest import mock

import numpy
from gmtest import Setup
from relaxing import SHORTEST, WIDEST, Relaxing

SIZE, DEGREE, REACHED = 5000, 100, 4950
SETUPS = [Setup(2), Setup(2, threads=3), Setup(2, 2, threads=2)]
LEAST, MOST = -(2**31) + 1, 2**31 - 2

rng = numpy.random.default_rng(2)
dense = Relaxing(sys.argv[1], rng, SIZE, DEGREE, REACHED)
root = dense.nodes == 0
lengths = rng.integers(1, 1000, size=SIZE * DEGREE)
shortest, widest = dense.compile("Int", SHORTEST), dense.compile("Int", WIDEST)


def check(program, problem, lengths, first, others, setups=SETUPS):
    start = numpy.where(root, first, others)
    graph, value = dense.case(problem, lengths, start, root)
    program.check(graph, nodes={"value": value}, setups=setups, exact=True)


# At both ends of the type, across zero, and across a power of two.
for first in (LEAST, -50, 2**16 - 50, MOST - 2000):
    check(shortest, SHORTEST, lengths, first, MOST)
for least in (LEAST, -950, MOST - 1000):
    check(widest, WIDEST, least + lengths, MOST, LEAST)

# Some nodes have only offers that are out of range: too few to end the drafts,
# and then enough. Cut to 16 bits, those would be the best.
for count in (40, 1500):
    far = (dense.targets >= REACHED - count) & (dense.sources >= 1000)
    far |= dense.targets >= REACHED - 40
    for reach in (28000, 2**15, 2**16, 2**24):
        check(shortest, SHORTEST, lengths + reach * far, 0, MOST)
    check(widest, WIDEST, lengths - 2**16 * far, MOST, LEAST)

# A late offer is better than the best value that a draft can hold.
depth = 10**4 * (dense.nodes >= REACHED - 3)
tilted = lengths + depth[dense.sources] - depth[dense.targets]
check(shortest, SHORTEST, tilted, 0, MOST)

# The values that wait lie too far apart from the start.
check(shortest, SHORTEST, 1000 * lengths, 0, MOST)
# They move out of range bit by bit.
layer = dense.nodes // 1000
rise = numpy.maximum(layer[dense.targets] - layer[dense.sources], 0)
check(shortest, SHORTEST, lengths + 9000 * rise, 0, MOST)

# The root's offers are better than the first value of only some nodes.
uneven = rng.integers(60, 200, size=SIZE)
eager = dense.compile("Int", SHORTEST, ["--async"])
check(eager, SHORTEST, lengths, 0, uneven, [Setup(2, 3), SETUPS[2]])

# Reals are drafted while their last bits are zero, at any magnitude.
doubles, floats = (dense.compile(t, SHORTEST) for t in ("Double", "Float"))
for unit in (1.0, 2.0**-5, 2.0**-130, 2.0**114):
    check(doubles, SHORTEST, lengths * unit, 0, math.inf)
# Cut to 12 bits, some offers would tie with better ones, or beat them.
for share in (0.002, 0.2):
    crumbs = rng.integers(1, 64, size=len(lengths)) / 2**12
    crumbs *= rng.random(len(lengths)) < share
    check(doubles, SHORTEST, lengths + crumbs, 0, math.inf)
# Zero and negative values have no draft.
for first in (-3.0, -50.0):
    check(floats, SHORTEST, lengths - 1, first, math.inf)
check(floats, SHORTEST, tilted, 0, math.inf)
wide = dense.compile("Double", WIDEST)
for widths in (lengths / 4, lengths - 20, lengths + crumbs * (crumbs < 2**-10)):
    check(wide, WIDEST, widths, math.inf, -math.inf)

# Threads that are absent from a step still hold drafts.
with mock.patch.dict(os.environ, OMP_THREAD_LIMIT="2", KMP_WARNINGS="0"):
    check(shortest, SHORTEST, lengths, 0, MOST, [Setup(2, threads=5)])
for edges in (8000, 32000, 64000):
    with mock.patch.dict(os.environ, GM_THREAD_EDGES=str(edges)):
        check(shortest, SHORTEST, lengths, 0, MOST, SETUPS[1:])
