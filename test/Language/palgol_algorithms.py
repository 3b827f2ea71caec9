# RUN: %python %s
"""The bundled Palgol programs, against NetworkX or a plain loop."""
import math
import random

import graphs
import networkx
from gmtest import ALGORITHMS, Program, Setup

SETUPS = [
    Setup(0, 3),
    Setup(2),
    Setup(2, 2),
    Setup(2, 3, partition="cyclic"),
    Setup(2, 4),
    Setup(2, 2, threads=2),
]
graph = graphs.messy()


def load(name):
    return Program(ALGORITHMS / f"{name}.palgol")


def check(name, graph, arguments=(), **nodes):
    load(name).check(graph, arguments, nodes=nodes, setups=SETUPS, no_rma=True)


def smallest(parts):
    return {node: min(part) for part in parts for node in part}


found = networkx.single_source_dijkstra_path_length(
    graph.networkx(), graph.hub()
)
dist = {node: found.get(node, math.inf) for node in graph.nodes}
check("sssp", graph, [f"root={graph.hub()}"], Dist=dist)

rank = networkx.pagerank(graph.networkx(), 0.5, weight=None, tol=1e-15)
check("pagerank", graph, ["damping=0.5", "max_rounds=45"], Rank=rank)
rank = networkx.pagerank(graph.networkx(), 0.85, None, 999, 1e-15, weight=None)
Program(ALGORITHMS / "pagerank.palgol").check(
    graph, nodes={"Rank": rank}, setups=[Setup(2)], tolerance=1e-5
)

parts = networkx.connected_components(graph.simple())
check("shiloach_vishkin", graph, Parent=smallest(parts))

parts = networkx.strongly_connected_components(graph.networkx())
check("strong_components", graph, Component=smallest(parts))

rng = random.Random(1)
order = rng.sample(graph.nodes, len(graph.nodes))
val = {node: rng.randrange(-9, 99) for node in order}
pred, head, total = {}, {}, {}
for chain in (order[:1], order[1:18], order[18:]):
    for index, node in enumerate(chain):
        pred[node] = chain[max(index - 1, 0)]
        head[node] = chain[0]
        total[node] = sum(val[other] for other in chain[1:index + 1])
graph = graph.with_columns(pred=pred, val=val)
check("list_ranking", graph, Head=head, Sum=total)

# Ties leave a choice, so the forest is checked by its edges, span and weight.
undirected = networkx.MultiGraph()
undirected.add_nodes_from(graph.nodes)
undirected.add_weighted_edges_from(graph.edges)
best = networkx.minimum_spanning_tree(undirected)
edges = {(weight, *sorted(ends)) for *ends, weight in graph.edges}
program = load("spanning_forest")
for setup in SETUPS:
    result = program.run(setup, graph)
    parts = ("fst", "snd.fst", "snd.snd")
    columns = [result.column(f"Link.{part}") for part in parts]
    links = [tuple(column[node] for column in columns) for node in graph.nodes]
    links = [link for link in links if link[1] is not None]
    assert set(links) <= edges and len(links) == best.number_of_edges()
    assert networkx.is_forest(networkx.MultiGraph([link[1:] for link in links]))
    assert sum(link[0] for link in links) == best.size("weight")
    assert setup.level == 0 or result.stats["rma_ops"] == 0
