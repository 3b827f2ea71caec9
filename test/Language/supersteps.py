# RUN: %python %s %S/Inputs/chains.gm
"""The rounds that programs take at run time, by the counters of --json."""
import random
import sys

import graphs
from gmtest import ALGORITHMS, Program, Setup, expect

# Where ids do not tell the owner, a request takes one more round to find it.
SETUP = Setup(2, 3, partition="block")
ids = random.Random(1).sample(range(1000), 129)


def rounds(result):
    return result.stats["supersteps"] + result.stats["barriers"]


up = dict(zip(ids, ids[1:] + ids[:1]))
ring = graphs.Graph(ids, [(u, v, 1) for u, v in up.items()], up=up)
program = Program(sys.argv[1])
for which, depth, supersteps in [(2, 2, 2), (4, 4, 3), (0, 1, None)]:
    result = program.run(SETUP, ring, [f"which={which}"])
    ends = dict(zip(ids, ids[depth:] + ids[:depth]))
    expect(result.column("end"), ends, "end")
    assert (result.stats["rma_ops"] == 0) == bool(supersteps)
    if supersteps:
        assert result.stats["supersteps"] == supersteps, result.stats


def path(length, **columns):
    edges = [(u, v, 1) for u, v in zip(ids[:length], ids[1:length + 1])]
    return graphs.Graph(ids, edges, **columns)


# Ten more iterations take ten more exchanges, the test for the end included.
program = Program(
    ALGORITHMS / "sssp.palgol",
    ["--disable=prioritize-fixed-points", "--disable=derive-frontiers"],
)
short, long = (
    program.run(SETUP, path(n), [f"root={ids[0]}"]) for n in (10, 20)
)
assert rounds(long) - rounds(short) == 10, (short.stats, long.stats)

program = Program("pagerank")
short, long = (
    program.run(
        SETUP, path(50), ["damping=0.85", "tolerance=0", f"max_rounds={n}"]
    )
    for n in (10, 20)
)
assert rounds(long) - rounds(short) == 10, (short.stats, long.stats)


def added_rounds(program):
    """The cost of the iterations that 129 nodes need and 9 do not."""
    counts = []
    for length in (8, 128):
        pred = dict(zip(ids, ids[:1] + ids[:length] + ids[length + 1:]))
        graph = path(length, pred=pred, val=dict.fromkeys(ids, 1))
        counts.append(rounds(program.run(SETUP, graph)))
    return counts[1] - counts[0]


# The savings that Palgol's authors report.
for name, saving in [("shiloach_vishkin", 0.26), ("list_ranking", 0.32)]:
    merged, apart = (
        added_rounds(Program(ALGORITHMS / f"{name}.palgol", flags))
        for flags in ([], ["--disable=merge-supersteps"])
    )
    assert 0 < merged <= (1 - saving) * apart, (name, merged, apart)
