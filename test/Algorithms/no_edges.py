# RUN: %python %s
"""The algorithms that divide by a sum or a size, where that is 0."""

import math

import graphs
from gmtest import Program, Setup

SETUPS = [Setup(2, 3)]
graph = graphs.Graph([1, 2], [])
for name, column, value in [
    ("pagerank", "rank", 0.5),
    ("eigenvector", "centrality", math.sqrt(0.5)),
    ("katz", "centrality", math.sqrt(0.5)),
    ("hits", "authority", 0),
    ("colouring", "colour", 0),
    ("fastrp", "embedding", [0] * 32),
]:
    columns = {column: dict.fromkeys(graph.nodes, value)}
    Program(name).check(graph, nodes=columns, setups=SETUPS)
