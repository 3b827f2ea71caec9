# RUN: %python %s %t
"""No update is lost behind a queue's horizon, and none is made up.

The graphs are dense, since only there enough work waits for a horizon.
"""
import math
import os
import sys
from unittest import mock

import numpy
from gmtest import Program, Setup, execute
from interrupt import dying
from relaxing import SHORTEST, WIDEST, Relaxing

SIZE, DEGREE, REACHED = 5000, 100, 4950
SETUPS = [
    Setup(2),
    Setup(2, threads=3),
    Setup(2, 3, partition="cyclic", large=True),
    Setup(2, 2, threads=2),
]

rng = numpy.random.default_rng(1)
dense = Relaxing(sys.argv[1], rng, SIZE, DEGREE, REACHED)
nodes, sources, targets = dense.nodes, dense.sources, dense.targets
compile_for, make_case = dense.compile, dense.case
lengths = rng.integers(1, 1000, size=SIZE * DEGREE)
root = nodes == 0


def check(program, graph, value, setups=SETUPS):
    program.check(graph, nodes={"value": value}, setups=setups, exact=True)


# A node that keeps its first value makes no offer, though it would be the best.
tempting = numpy.where(sources < REACHED, lengths, -5000)
case = make_case(SHORTEST, tempting, numpy.where(root, 0, 150), root)
ints = compile_for("Int", SHORTEST)
check(ints, *case)
check(compile_for("Long", SHORTEST, ["--async"]), *case)

# A mirror is sent when its turn is near, and not whenever it improves.
eager = compile_for("Int", SHORTEST, ["--disable", "queue-lazily"])
case = make_case(SHORTEST, lengths, numpy.where(root, 0, 10**6), root)
sent = [p.run(Setup(2, 2), case[0]).stats["bytes"] for p in (ints, eager)]
assert sent[0] < 0.9 * sent[1], sent

with mock.patch.dict(os.environ, OMP_THREAD_LIMIT="2", KMP_WARNINGS="0"):
    check(ints, *case, setups=[Setup(2, threads=5)])

# After a short step one thread goes on alone, and must read the others' copies.
for edges in (8000, 16000, 32000, 64000):
    with mock.patch.dict(os.environ, GM_THREAD_EDGES=str(edges)):
        check(ints, *case, setups=[Setup(2, threads=2), Setup(2, 2, threads=3)])

# Where the first values differ, a scan cannot tell which have changed.
uneven = numpy.where(root, 0, rng.integers(60, 200, size=SIZE))
check(ints, *make_case(SHORTEST, tempting, uneven, root))
# It need not, if all nodes start in the queue.
check(ints, *make_case(SHORTEST, lengths, 10 * uneven, nodes >= 0))
# Lengths that turn out to be negative make the queue fall back to rounds.
height = rng.integers(3, size=SIZE) * (rng.random(SIZE) < 0.01)
tilted = lengths + 100 * (height[targets] - height[sources])
check(ints, *make_case(SHORTEST, tilted, numpy.where(root, 0, 10**6), root))

# Values on both sides of zero, with lengths of zero among them.
reals = compile_for("Double", SHORTEST)
start = numpy.where(root, -2.0, math.inf)
case = make_case(SHORTEST, (lengths - 1) / 32, start, root)
check(reals, *case)

# A run that is killed in the middle of the queue has saved all that waits.
graph, value = make_case(
    SHORTEST, lengths, numpy.where(root, 0, math.inf), root
)
sssp, setup = Program("sssp"), Setup(2, 2)
saved = sssp.directory / "saved"
words = ["root=0", "--checkpoint", saved, "--checkpoint-every", "0", "--resume"]
killed = dying(sssp.command(setup, graph, words), sssp.executable(2), 5, 0)
assert execute(killed, status=None).returncode != 0
result = sssp.run(setup, graph, words)
assert "resuming after" in str(result.printed), result.printed
assert result.column("dist") == value

for type, scale in [("Int", 1), ("Float", 0.25)]:
    start = numpy.where(root, 1000, -7) * scale
    check(
        compile_for(type, WIDEST),
        *make_case(WIDEST, lengths * scale, start, root),
    )

# The scans stop after the last node that an edge leads to, here the first of a
# group of 1,024 slots. Only through that one is the node before it reached.
LAST = 4096
targets[:] = rng.integers(LAST - 1, size=SIZE * DEGREE)
sources[:2], targets[:2], lengths[:2] = (1, LAST), (LAST, LAST - 1), 900
case = make_case(SHORTEST, lengths, numpy.where(root, 0, 10**6), root)
assert case[1][LAST - 1] < 10**6
check(ints, *case, setups=SETUPS[:2])
