# RUN: %python %s
"""The oracle lists every shortest path, where the program counts them."""

import math

import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
multi = graph.networkx()


def centrality(sources):
    score = dict.fromkeys(graph.nodes, 0.0)
    for source in sources:
        for target in networkx.descendants(multi, source):
            paths = list(networkx.all_shortest_paths(multi, source, target))
            ways = [
                math.prod(map(multi.number_of_edges, path, path[1:]))
                for path in paths
            ]
            for path, count in zip(paths, ways):
                for node in path[1:-1]:
                    score[node] += count / sum(ways)
    return {"centrality": score}


program = Program("betweenness")
sources = {graph.hub(), *graph.nodes[::20]}
listed = ",".join(map(str, sources))
program.check(graph, [f"sources={listed}"], nodes=centrality(sources))
program.check(graph, nodes=centrality(graph.nodes), setups=FEW)
