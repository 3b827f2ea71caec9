# RUN: %python %s
import graphs
import networkx
from gmtest import Program

graph = graphs.messy()
simple = graph.simple()


def score(u, v):
    return next(networkx.adamic_adar_index(simple, [(u, v)]))[2]


rows = sorted([u, v, 0 if u == v else score(u, v)] for u, v, _ in graph.edges)
Program("adamic_adar").check(graph, edges=rows)
