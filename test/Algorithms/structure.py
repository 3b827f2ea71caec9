# RUN: %python %s
"""Triangles, trusses, colours, independent sets, orders and subgraphs."""

import graphs
import networkx
from gmtest import SOME, Program

graph = graphs.messy()
simple, multi = graph.simple(), graph.networkx()

triangles = {"triangles": networkx.triangles(simple)}
Program("node_triangles").check(graph, nodes=triangles, setups=SOME)

ktruss = Program("ktruss")
for k in (2, 4):
    truss = networkx.k_truss(simple, k)
    assert truss.size() > 0
    rows = graph.edge_rows(truss.has_edge)
    ktruss.check(
        graph, [f"k={k}"], returns=truss.size(), edges=rows, setups=SOME
    )

result = Program("colouring").agree(graph, setups=SOME)
colour = result.column("colour")
assert result.values["return"] == len(set(colour.values()))
for node in graph.nodes:
    around = {colour[other] for other in simple[node]}
    assert colour[node] == min(set(range(len(around) + 1)) - around)

result = Program("independent_set").agree(graph, setups=SOME)
chosen = {node for node, inside in result.column("in_set").items() if inside}
assert result.values["return"] == len(chosen)
assert simple.subgraph(chosen).size() == 0
assert networkx.is_dominating_set(simple, chosen)

order = Program("topological_order")
dag = graphs.Graph(graph.nodes, [e for e in graph.edges if e[0] < e[1]])
levels = enumerate(networkx.topological_generations(dag.networkx()))
level = {node: index for index, nodes in levels for node in nodes}
order.check(
    dag,
    returns=True,
    outputs={"cycle": []},
    nodes={"level": level},
    setups=SOME,
)
loopless = graphs.Graph(graph.nodes, [e for e in graph.edges if e[0] != e[1]])
values = order.agree(loopless, setups=SOME).values
cycle = values["cycle"]
assert not values["return"] and len(cycle) == len(set(cycle)) > 1
assert all(map(multi.has_edge, cycle, cycle[1:] + cycle[:1]))


def edges_among(nodes):
    return sorted(map(list, multi.subgraph(nodes).edges()))


largest = max(networkx.weakly_connected_components(multi), key=len)
Program("largest_component").check(
    graph,
    table=[[node] for node in sorted(largest)],
    edges=edges_among(largest),
    setups=SOME,
)
hops = networkx.single_source_shortest_path_length(multi, graph.hub(), 2)
Program("k_hop").check(
    graph,
    [f"root={graph.hub()}"],
    nodes={"hops": hops},
    edges=edges_among(hops),
    setups=SOME,
)
