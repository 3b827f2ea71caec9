# RUN: %python %s %S/Inputs
"""No loop reads a mirror that an overlapped refresh has yet to fill."""
import random
import sys

import graphs
from gmtest import Program, Setup, execute

ROUNDS = 4
source = f"{sys.argv[1]}/diffuse.gm"
program = Program(source)

lowered = execute(["gmc", source, "--emit=rma", "-o", "-"]).stdout
for op in ("overlapped", "exec.inner_first", "exec.poll", "spmd.await"):
    assert op in lowered, op


def check(graph, setups):
    out, into = graph.neighbours(), graph.neighbours(reverse=True)
    heat = {n: len(row) + 1 for n, row in out.items()}
    for _ in range(ROUNDS):
        echo = {n: sum(heat[m] for m in into[n]) % 1009 for n in out}
        heat = {
            n: (heat[n] + echo[n] * sum(echo[m] for m in out[n])) % 1013
            for n in out
        }
    nodes = {"heat": heat, "echo": echo}
    program.check(graph, [f"rounds={ROUNDS}"], nodes=nodes, setups=setups)


def band(size, far):
    """Most nodes are inner. Edges go one way, so only one side is mirrored."""
    rng = random.Random(size)
    edges = [(n, n + d, 1) for d in (1, 3) for n in range(size - d)]
    edges += [(rng.randrange(size), rng.randrange(size), 1) for _ in range(far)]
    return graphs.Graph(range(size), edges)


check(
    band(300, 5),
    [
        Setup(2),
        Setup(2, 3, partition="block"),
        Setup(2, 4, partition="cyclic"),
        Setup(2, 2, threads=3, partition="block"),
        Setup(2, 2, threads=2, large=True),
        Setup(2, 3, tcp=True),
        Setup(2, 2, transport="rma"),
    ],
)
# Each rank has an inner tile, and messages too long to be sent eagerly.
check(
    band(140000, 40000),
    [Setup(2, 2, large=True), Setup(2, 2, tcp=True, threads=2, large=True)],
)
