# RUN: %python %s %t.gm
"""A repeated loop both sums over a node's edges and updates their far ends."""
import sys
from pathlib import Path

import graphs
from gmtest import FEW, Program

Path(sys.argv[1]).write_text("""
Procedure both(G: Graph, value: N_P<Double>; sum, least: N_P<Double>) {
  G.least = +INF;
  Int round = 0;
  While (round < 3) {
    Foreach (n: G.Nodes) {
      n.sum += Sum(m: n.Nbrs){m.value};
      Foreach (m: n.InNbrs) m.least min= n.sum @ n;
    }
    round++;
  }
}
""")
graph = graphs.messy()
value = {node: node % 5 for node in graph.nodes}
rows = graph.neighbours()
sums = {node: sum(value[m] for m in row) for node, row in rows.items()}
least = {
    node: min((sums[m] for m in row), default=float("inf"))
    for node, row in rows.items()
}
Program(sys.argv[1]).check(
    graph.with_columns(value=value), setups=FEW,
    nodes={"sum": {node: 3 * sums[node] for node in sums}, "least": least},
)
