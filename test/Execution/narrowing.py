# RUN: %python %s %t
"""A queue that tries 32 bits gives the same values, whether they fit or not."""
import math
import sys

import numpy
from gmtest import Setup
from relaxing import SHORTEST, WIDEST, Relaxing

SIZE, DEGREE = 600, 6
SETUPS = [Setup(2), Setup(2, 3, threads=2, partition="cyclic")]
INT_MAX, INF = 2**31 - 1, 2**63 - 1

rng = numpy.random.default_rng(1)
sparse = Relaxing(sys.argv[1], rng, SIZE, DEGREE, SIZE - 10)
root = sparse.nodes == 0
lengths = rng.integers(1, 1000, size=SIZE * DEGREE)
# Edges that are the only way to their targets.
bridges = numpy.bincount(sparse.targets)[sparse.targets] == 1
assert bridges.any()


def check(program, problem, lengths, first, others):
    start = numpy.where(root, first, others)
    graph, value = sparse.case(problem, lengths, start, root)
    infinite = {INF: math.inf, -INF - 1: -math.inf}
    value = {node: infinite.get(each, each) for node, each in value.items()}
    program.check(graph, nodes={"value": value}, setups=SETUPS, exact=True)
    return graph


def traffic(program, graph):
    return program.run(Setup(2, 2), graph).stats["bytes"]


for type, far, unfit in [
    ("Long", INF, lengths + 2**40),
    ("Double", math.inf, lengths + 0.1),
]:
    program = sparse.compile(type, SHORTEST)
    plain = sparse.compile(type, SHORTEST, ["--disable", "narrow-priorities"])
    # A record is 8 bytes in place of 12, so no second try has followed.
    graph = check(program, SHORTEST, lengths, 0, far)
    assert traffic(program, graph) < 0.9 * traffic(plain, graph)
    # The first offers fail, and then only a few late ones.
    graph = check(program, SHORTEST, unfit, 0, far)
    assert traffic(program, graph) < 1.1 * traffic(plain, graph)
    late = numpy.where(bridges, unfit, lengths)
    check(program, SHORTEST, late, 0, far)
    check(sparse.compile(type, SHORTEST, ["--async"]), SHORTEST, late, 0, far)
    # An offer that does not fit still beats a first value that does.
    check(program, SHORTEST, unfit, 0, 2**50)
    # The first values do not fit, and no offer reaches some of them.
    check(program, SHORTEST, lengths, 0, 2**40 + 1)
    # The sums leave the range of an Int, or the whole numbers of a Float.
    for first in (INT_MAX - 1500, 2**24 - 1500, -INT_MAX - 500):
        check(program, SHORTEST, lengths, first, far)

    if type == "Long":
        # Offers that are too large do no harm if they lose.
        beaten = numpy.where(sparse.targets == 0, unfit, lengths)
        graph = check(program, SHORTEST, beaten, 0, far)
        assert traffic(program, graph) < 0.9 * traffic(plain, graph)

# In turn, each value that could be taken for a stand-in or a 32-bit infinity.
longs = sparse.compile("Long", WIDEST)
for odd in (INT_MAX - 2, INT_MAX - 1, INT_MAX, INT_MAX + 1, INF):
    widths = numpy.where(sparse.sources == 0, odd, lengths)
    check(longs, WIDEST, widths, INF, -INF - 1)
    check(longs, WIDEST, numpy.where(bridges, -odd - 1, lengths), INF, -INF - 1)

reals = sparse.compile("Double", WIDEST)
check(reals, WIDEST, lengths + 0.1, math.inf, 0)
largest = float(numpy.finfo(numpy.float32).max)
for odd in (largest, 1e300, 1e-300, -1e300, math.inf):
    some = bridges | (sparse.sources == 0)
    check(reals, WIDEST, numpy.where(some, odd, lengths), math.inf, -math.inf)
