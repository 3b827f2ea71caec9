# RUN: %python %s
import itertools
import statistics

import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
simple, directed = graph.simple(), graph.networkx()


def coefficient(node):
    pairs = itertools.permutations(simple[node], 2)
    return statistics.fmean([directed.has_edge(*pair) for pair in pairs] or [0])


program = Program("local_clustering")
program.check(
    graph,
    nodes={"coefficient": {n: coefficient(n) for n in graph.nodes}},
    no_rma=True,
)
program.check(
    graph,
    ["--undirected"],
    nodes={"coefficient": networkx.clustering(simple)},
    setups=FEW,
)
