# REQUIRES: shared-data
# RUN: %python %s %data
"""Public files load with the counts that their publishers give."""
import json
import sys

from gmtest import Setup, execute

# The format, the nodes, the arcs and the self-loops among them.
FILES = {
    "wiki-Vote.txt": ("snap", 7115, 103689, 0),
    "rome99.gr": ("dimacs", 3353, 8870, 0),
    "foodweb-baydry.konect": ("konect", 128, 2137, 0),
    "hep-th.graph": ("metis", 8361, 2 * 15751, 0),
    "jagmesh7.mtx": ("mtx", 1138, 7450, 1138),
    "bunny.1.node": ("tetgen", 3607, 2 * 19233, 0),
    "graphalytics/example-directed.e": ("graphalytics", 10, 17, 0),
    "graphalytics/example-undirected.v": ("graphalytics", 9, 12, 0),
}

for name, expected in FILES.items():
    for ranks in (0, 2, 3, 4):
        command = ["gm-graph", "info", f"{sys.argv[1]}/{name}", "--json"]
        done = execute([*Setup(2, ranks).launcher(), *command])
        info = json.loads(done.stdout)
        found = [info[k] for k in ("format", "nodes", "edges", "self_loops")]
        assert (*found, done.stderr) == (*expected, ""), (found, done.stderr)
