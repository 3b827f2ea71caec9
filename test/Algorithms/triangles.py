# RUN: %python %s
import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
count = sum(networkx.triangles(graph.simple()).values()) // 3
assert count > 50

program = Program("triangles")
program.check(graph, returns=count, no_rma=True)
program.check(graph, ["--undirected"], returns=count, setups=FEW)

# Without parallel edges, both directions of each make the rows enough.
pairs = {(u, v) for u, v, _ in graph.edges}
pairs |= {(v, u) for u, v in pairs}
symmetric = graphs.Graph(graph.nodes, [(u, v, 1) for u, v in sorted(pairs)])
program.check(symmetric, returns=count, no_rma=True)
