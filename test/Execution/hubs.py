# RUN: gmc %S/Inputs/hubs.gm --emit rma -o - | grep exec.divide_row
# RUN: %python %s %S/Inputs/hubs.gm
"""Threads share the rows of two hubs."""
import sys

import graphs
from gmtest import Program, Setup

NODES = 3000
pairs = [(hub, n) for hub in (5, 2000) for n in range(NODES)]
pairs += [(n, hub) for hub, n in pairs] + [(n, n // 2) for n in range(NODES)]
value = {node: node * 7919 % 10007 for node in range(NODES)}
graph = graphs.Graph(value, [(u, v, 1) for u, v in pairs], value=value)
rows = graph.neighbours(reverse=True)
sums = {node: sum(value[m] for m in row) for node, row in rows.items()}
Program(sys.argv[1]).check(
    graph,
    returns=len(pairs),
    nodes={
        "pulled": {node: 7 + total for node, total in sums.items()},
        "pushed": sums,
        "best": {node: max(row, key=value.get) for node, row in rows.items()},
    },
    setups=[Setup(2, threads=2), Setup(2, threads=5), Setup(2, 3, threads=3)],
)
