# RUN: %python %s
import graphs
import networkx
from gmtest import Program

graph = graphs.messy()
core = networkx.core_number(graph.simple())
Program("kcore").check(graph, returns=max(core.values()), nodes={"core": core})
