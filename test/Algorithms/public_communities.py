# REQUIRES: shared-data
# RUN: %python %s %data
"""What an analyst first asks of each public graph, with no other argument."""

import sys
from pathlib import Path

import communities
import graphs
import networkx
from gmtest import SOME, Program

data = Path(sys.argv[1])
programs = [Program("louvain"), Program("leiden")]
pagerank, ktruss = Program("pagerank"), Program("ktruss")
for name in [
    "wiki-Vote.txt",
    "rome99.gr",
    "foodweb-baydry.konect",
    "hep-th.graph",
    "jagmesh7.mtx",
    "bunny.1.ele",
    "graphalytics/example-directed.e",
    "graphalytics/example-undirected.e",
]:
    file = [data / name]
    ranks = pagerank.run(SOME[1], file).column("rank")
    # Any table of edges shows what the file holds.
    rows = ktruss.run(SOME[1], file, tables=["edges"]).rows("edges")
    graph = graphs.Graph(ranks, [(u, v, 1) for u, v, _ in rows])
    limit = networkx.pagerank(graph.summed(), tol=1e-14, max_iter=500)
    assert sum(abs(ranks[node] - limit[node]) for node in ranks) < 1e-6
    for program in programs:
        communities.judge(program, file, graph.summed(directed=False))
