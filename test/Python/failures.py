# RUN: env OMP_NUM_THREADS=1 %python %s
# RUN: env OMP_NUM_THREADS=2 %python %s
# RUN: %mpirun -n 3 %python %s
# RUN: not %mpirun -n 2 %python %s alone 2>&1 | grep 'on one rank alone'
"""After an error or Ctrl-C, the session and its graphs go on working."""
import gc
import os
import signal
import subprocess
import sys
import threading

import gm_mlir as gm
import numpy as np
import pandas as pd

# lit has its tests ignore Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)
COUNT = 3000
ring = pd.DataFrame({"source": range(COUNT), "value": 1.0})
ring["target"] = (ring["source"] + 1) % COUNT
graph = gm.Graph.from_pandas(gm.share(ring))
assert not sys.argv[1:] or gm.rank() == 0, "on one rank alone"


def fails(kind, call, *wanted):
    try:
        call()
    except kind as error:
        assert all(text in str(error) for text in wanted), error
    else:
        raise AssertionError("it did not fail")
    distances = graph.run("sssp", root=0).nodes["dist"]
    assert distances.tolist() == list(range(COUNT))


fails(
    gm.CompileError,
    lambda: gm.compile("Procedure p(G: Graph) {\n  Int x = y;\n}"),
    ":2:11: error", "Int x = y;",
)
fails(gm.CompileError, lambda: graph.run("pagerunk"), "'pagerank'?")
fails(gm.RunError, lambda: graph.run("pagerank", dampin=1), "'damping'")
fails(gm.RunError, lambda: graph.run("pagerank", damping=2), "Error name ::")
fails(gm.RunError, lambda: graph.run("bfs", root=-1), "no node '-1'")
fails(gm.RunError, lambda: graph.run("sssp", root=0, len=[1]), "1 values")
fails(gm.Error, lambda: gm.read("none.csv"), "none.csv")
gaps = gm.share(ring.assign(value=np.where(ring["source"] == 7, np.nan, 1)))
fails(
    gm.RunError, lambda: gm.Graph.from_pandas(gaps).run("sssp", root=0),
    "edge from '7' to '8'", 'missing="skip"',
)
fails(
    UnicodeEncodeError,
    lambda: gm.Graph.from_pandas(ring.assign(target="\udc80")), "surrogates",
)
objects = gm.share(ring.assign(target=b"hub"))
fails(
    gm.Error, lambda: gm.Graph.from_pandas(objects, missing={"source": 0}),
    "integers or strings",
)

# On each thread and rank in turn, as the node moves.
PICKY = gm.compile("""Procedure picky(G: Graph, bad: Node; seen: N_P<Int>) {
  Foreach (n: G.Nodes) {
    If (n == bad) { Error "not this one"; }
    Foreach (m: n.Nbrs) { m.seen += 1; }
  }
}""")
for node in range(0, COUNT, 499):
    fails(gm.RunError, lambda: graph.run(PICKY, bad=node), ":3:", "n == bad")
assert graph.run(PICKY, bad=None).nodes["seen"].tolist() == [1] * COUNT

# A rank learns of another's Ctrl-C when they next meet, as in the last loop.
LOOPS = (
    "While (n >= 0) { n = (n * 5 + 1) % 1024; }",
    "Foreach (v: G.Nodes) { While (v.x >= 0) { v.x = (v.x * 5 + 1) % 64; } }",
    "While (Exist(v: G.Nodes){v.x >= 0}) { G.x = (G.x * 5 + 1) % 64; }",
)
for loop in LOOPS if gm.ranks() == 1 else LOOPS[-1:]:
    endless = gm.compile(
        "Procedure p(G: Graph, n: Int; x: N_P<Int>) : Int {"
        f"G.x = 0; {loop} Return n; }}"
    )
    if gm.rank() == gm.ranks() - 1:
        threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
    fails(KeyboardInterrupt, lambda: graph.run(endless, n=1))

# The ranks drop a graph at different times.
other = gm.Graph.from_pandas(gm.share(ring))
other.run(gm.compile("for u in V\n  X[u] := X[u] + 1\nend", options=["-O0"]))
for turn in range(gm.ranks()):
    if turn == gm.rank():
        del other
        gc.collect()
    shares = graph.run("degree", gather=False)
assert len(shares.nodes) == COUNT // gm.ranks()

if gm.ranks() == 1:
    assert shares.stats["threads"] == min(
        int(os.environ["OMP_NUM_THREADS"]), len(os.sched_getaffinity(0))
    )
    # A notebook can still start a job of its own.
    command = ["gmc", "run", "degree", "-n", "2", "-"]
    subprocess.run(command, input=b"1 2\n", check=True, timeout=100)
