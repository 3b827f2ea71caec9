# REQUIRES: shared-data
# RUN: %python %s %data
"""Real graphs, against the answers that are published with them."""

import math
import sys

from gmtest import RANKS, Program, Setup

data = sys.argv[1]
rome, votes = [f"{data}/rome99.gr"], [f"{data}/wiki-Vote.txt"]
QUICK = [Setup(0), Setup(2), Setup(2, 3)]

for name, graph, root, column, summary, setups in [
    ("sssp", rome, 1, "dist", (3353, 69102, 116006476), RANKS),
    ("dijkstra", rome, 1, "dist", (3353, 69102, 116006476), QUICK),
    ("bfs", votes, 30, "hops", (2316, 5, 6920), RANKS),
]:
    program = Program(name)
    for setup in setups:
        values = program.run(setup, graph, [f"root={root}"]).column(column)
        finite = [value for value in values.values() if value != math.inf]
        assert (len(finite), max(finite), sum(finite)) == summary

components = Program("components")
components.check(votes, returns=24, setups=QUICK)
components.check([f"{data}/hep-th.graph"], returns=1332, setups=QUICK)
Program("strong_components").check(votes, returns=5816, setups=QUICK)
Program("triangles").check(votes, returns=608389, setups=QUICK)
