# RUN: %python %s
import math

import graphs
import networkx
from gmtest import ALL, Program, Setup

program = Program("bfs")
for graph, root, setups in [
    (graphs.messy(), graphs.messy().hub(), ALL),
    (graphs.tiny(), 5, [Setup(0, 4), Setup(2, 4)]),
]:
    found = networkx.single_source_shortest_path_length(graph.networkx(), root)
    hops = {node: found.get(node, math.inf) for node in graph.nodes}
    arguments = [f"root={root}"]
    program.check(
        graph, arguments, nodes={"hops": hops}, no_rma=True, setups=setups
    )
