# RUN: %python %s
import graphs
import networkx
from gmtest import ALL, FEW, Program

program = Program("bipartite_matching")
for seed, setups in [(1, ALL), (2, FEW)]:
    graph = graphs.bipartite(seed)
    is_left = graph.columns["is_left"]
    usable = networkx.Graph(
        (u, v) for u, v, _ in graph.edges if is_left[u] and not is_left[v]
    )
    largest = len(networkx.max_weight_matching(usable))
    assert len(networkx.maximal_matching(usable)) < largest

    result = program.agree(graph, setups=setups)
    mate = {n: m for n, m in result.column("mate").items() if m is not None}
    assert all(mate[m] == n and usable.has_edge(n, m) for n, m in mate.items())
    assert result.values["return"] == len(mate) // 2 == largest
