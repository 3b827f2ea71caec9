# RUN: %python %s
import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
# NetworkX measures the distances to a node, and the program those from it.
everyone = networkx.closeness_centrality(graph.networkx().reverse())
sources = {graph.hub(), *graph.nodes[::20]}
some = {node: everyone[node] * (node in sources) for node in graph.nodes}

program = Program("closeness")
listed = ",".join(map(str, sources))
program.check(graph, [f"sources={listed}"], nodes={"centrality": some})
program.check(graph, nodes={"centrality": everyone}, setups=FEW)
