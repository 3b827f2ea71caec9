# RUN: %python %s
import collections
import statistics

import graphs
from gmtest import FEW, Program

graph = graphs.messy()
ahead, behind = graph.neighbours(), graph.neighbours(reverse=True)
voters = {node: ahead[node] + behind[node] or [node] for node in graph.nodes}

label = {node: node for node in graph.nodes}
for _ in range(3):
    label = {
        node: min(statistics.multimode(label[voter] for voter in voters[node]))
        for node in graph.nodes
    }

program = Program("label_propagation")
program.check(graph, ["max_rounds=3"], returns=3, nodes={"label": label})

# A triangle's labels go 1 2 3, 2 1 1, 1 1 1, and a third round changes nothing.
triangle = graphs.Graph([1, 2, 3], [(1, 2, 1), (2, 3, 1), (3, 1, 1)])
program.check(
    triangle,
    ["max_rounds=50"],
    returns=3,
    nodes={"label": {1: 1, 2: 1, 3: 1}},
    setups=FEW,
)

label = {node: node for node in graph.nodes}
for _ in range(3):
    votes = {node: collections.Counter() for node in graph.nodes}
    for u, v, weight in graph.edges:
        votes[u][label[v]] += weight
        votes[v][label[u]] += weight
    label = {
        node: max(sorted(tally), key=tally.get, default=node)
        for node, tally in votes.items()
    }
program.check(
    graph, ["max_rounds=3", "weight=weight"], nodes={"label": label}, setups=FEW
)
