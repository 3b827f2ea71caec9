# RUN: %python %s %S/Inputs
"""Programs whose accesses fit no pattern that a pass looks for."""

import random
import sys

import graphs
from gmtest import Program

rng = random.Random(2)
graph = graphs.messy()
nodes, ahead, behind = graph.nodes, graph.neighbours(), graph.neighbours(True)
value = dict(zip(nodes, rng.sample(range(1000), len(nodes))))
graph = graph.with_columns(value=value)


def program(name):
    return Program(f"{sys.argv[1]}/{name}.gm")


walks = [(n, m, k) for n in nodes for m in ahead[n] for k in ahead[m]]
pushed = dict.fromkeys(nodes, 0)
for n, m, k in walks:
    pushed[k] += value[n] * value[m]
pulled = {
    n: sum(value[k] for m in ahead[n] for k in behind[m] if k != n)
    for n in nodes
}
program("two_hops").check(
    graph, returns=len(walks), nodes={"pulled": pulled, "pushed": pushed}
)

after = dict(zip(nodes, rng.sample(nodes, len(nodes))))
boss = {n: rng.choice(nodes[::7]) for n in nodes}
staff = {n: [m for m in nodes if boss[m] == n] for n in nodes}
best = {n: max(staff[n], key=value.get, default=None) for n in nodes}
program("pointers").check(
    graph.with_columns(next=after, boss=boss),
    nodes={
        "handed": {after[n]: value[n] for n in nodes},
        "total": {n: sum(value[m] for m in staff[n]) for n in nodes},
        "far": {n: value[after[boss[after[n]]]] for n in nodes},
        "best": {n: value.get(best[n], -1) for n in nodes},
        "best_from": best,
    },
)

swept, checksum = dict(value), 0
for n in nodes:
    for m in ahead[n]:
        swept[m] = (swept[m] * 3 + swept[n]) % 1009
        checksum = (checksum * 31 + swept[m]) % 1000003
    if swept[n] % 10 == 0:
        swept = {node: old + 1 for node, old in swept.items()}
program("sweep").check(graph, returns=checksum, nodes={"value": swept})
