# RUN: %python %s
"""Jaccard and cosine similarity, of edges and as the best of each node."""

import math

import graphs
import networkx
from gmtest import SOME, Program

graph = graphs.messy()
simple = graph.simple()


def jaccard(u, v):
    return next(networkx.jaccard_coefficient(simple, [(u, v)]))[2]


def cosine(u, v):
    shared = len(list(networkx.common_neighbors(simple, u, v)))
    return shared and shared / math.sqrt(simple.degree[u] * simple.degree[v])


most_similar = Program("most_similar")
for measure in (jaccard, cosine):
    rows = graph.edge_rows(lambda u, v, m=measure: m(u, v) if u != v else 0)
    Program(measure.__name__).check(graph, edges=rows, setups=SOME)

    best = []
    for node in graph.nodes:
        scores = {o: measure(node, o) for o in graph.nodes if o != node}
        ranked = sorted(filter(scores.get, scores), key=lambda o: -scores[o])
        best += [[node, i + 1, o, scores[o]] for i, o in enumerate(ranked[:3])]
    arguments = ["k=3", f"measure={measure.__name__.title()}"]
    most_similar.check(graph, arguments, table=best, setups=SOME)

most_similar.fails(graph, ["measure=dice"], "but is dice", setups=SOME)
