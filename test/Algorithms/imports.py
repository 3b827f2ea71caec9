# RUN: %python %s
"""A short program runs bundled algorithms on the result of another."""

from pathlib import Path

import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
largest = max(networkx.connected_components(graph.simple()), key=len)
part = graph.networkx().subgraph(largest)
columns = {
    "rank": networkx.pagerank(part, max_iter=500, tol=1e-15, weight=None),
    "core": networkx.core_number(graph.simple().subgraph(largest)),
}
source = Path(__file__).parent / "Inputs/three.gm"
count = sum(networkx.triangles(graph.simple(), largest).values()) // 3
Program(source).check(graph, returns=count, nodes=columns, setups=FEW)
