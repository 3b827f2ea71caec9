# RUN: %python %s
"""The oracle lists every shortest path, where the program counts them."""

import math

import graphs
import networkx
from gmtest import FEW, SOME, Program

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

# Few different weights make many ties.
pairs = {(u, v): 1 + int(weight) % 3 for u, v, weight in graph.edges}
tied = graphs.Graph(graph.nodes, [(*pair, w) for pair, w in pairs.items()])
expected = networkx.betweenness_centrality(
    tied.summed(), normalized=False, weight="weight"
)
program.check(
    tied, ["weight=weight"], nodes={"centrality": expected}, setups=FEW
)
program.fails(graph, ["weight=weight"], "must be finite and above 0")

# On a directed cycle each source gives the others 0, 1, ... 8, whichever it is.
cycle = graphs.Graph(range(10), [(n, (n + 1) % 10, 1) for n in range(10)])
sampled = program.agree(cycle, ["samples=2"], setups=SOME).column("centrality")
assert math.isclose(sum(sampled.values()), 10 * 36)
assert len(set(sampled.values())) > 1
