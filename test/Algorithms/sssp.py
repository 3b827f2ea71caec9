# RUN: %python %s
import math

import graphs
import networkx
from gmtest import FEW, Program, Setup

program = Program("sssp")


def check(graph, root, **options):
    found = networkx.single_source_bellman_ford_path_length(
        graph.networkx(), root
    )
    dist = {node: found.get(node, math.inf) for node in graph.nodes}
    program.check(
        graph, [f"root={root}"], nodes={"dist": dist}, no_rma=True, **options
    )


graph = graphs.messy()
check(graph, graph.hub())
check(graphs.tiny(), 9, setups=[Setup(0, 4), Setup(2, 4)])

# Edges that only lead to larger ids make no cycle, so they may be negative.
forward = [(u, v, weight - 6) for u, v, weight in graph.edges if u < v]
graph = graphs.Graph(graph.nodes, forward)
check(graph, graph.hub(), setups=FEW)
