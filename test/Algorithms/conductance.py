# RUN: %python %s
import math

import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
members = graph.nodes[::3]
arguments = ["members=" + ",".join(map(str, members))]
program = Program("conductance")

starts = [u in members for u, _, _ in graph.edges]
leaving = sum(u in members and v not in members for u, v, _ in graph.edges)
volume = min(starts.count(True), starts.count(False))
program.check(graph, arguments, returns=leaving / volume)

simple = graph.simple()
program.check(
    graphs.Graph(graph.nodes, [(u, v, 1) for u, v in simple.edges]),
    [*arguments, "--undirected"],
    returns=networkx.conductance(simple, members),
    setups=FEW,
)

program.check(graphs.tiny(), returns=0, setups=FEW[-1:])
program.check(graphs.tiny(), ["members=9"], returns=math.inf, setups=FEW[-1:])
