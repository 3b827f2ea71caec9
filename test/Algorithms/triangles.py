# RUN: %python %s
import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
count = sum(networkx.triangles(graph.simple()).values()) // 3
assert count > 50

program = Program("triangles")
program.check(graph, returns=count)
program.check(graph, ["--undirected"], returns=count, setups=FEW)
