# RUN: %python %s
import graphs
import networkx
from gmtest import ALL, FEW, Program

program = Program("strong_components")
messy = graphs.messy()
sparse = graphs.Graph(messy.nodes, messy.edges[::2])
for graph, setups in [(messy, ALL), (sparse, FEW), (graphs.tiny(), FEW)]:
    parts = list(networkx.strongly_connected_components(graph.networkx()))
    program.check(
        graph,
        returns=len(parts),
        nodes={"component": {n: min(part) for part in parts for n in part}},
        setups=setups,
    )
