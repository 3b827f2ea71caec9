# RUN: %python %s
import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
parts = list(networkx.connected_components(graph.simple()))
answers = {
    "returns": len(parts),
    "nodes": {"component": {n: min(part) for part in parts for n in part}},
}
program = Program("components")
program.check(graph, no_rma=True, **answers)
program.check(graph, ["--undirected"], no_rma=True, setups=FEW, **answers)
