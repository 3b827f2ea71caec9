# RUN: %python %s
import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
program = Program("pagerank")

# A few rounds show whether each round sees only the ranks of the one before.
rows, size = graph.neighbours(), len(graph.nodes)
rank = dict.fromkeys(graph.nodes, 1 / size)
for _ in range(4):
    old, rank = rank, dict.fromkeys(graph.nodes, 0.15 / size)
    for node, row in rows.items():
        for target in row or graph.nodes:
            rank[target] += 0.85 * old[node] / len(row or graph.nodes)
program.check(
    graph,
    ["damping=0.85", "tolerance=0", "max_rounds=4"],
    returns=4,
    nodes={"rank": rank},
    no_rma=True,
)

limit = networkx.pagerank(graph.networkx(), 0.5, tol=1e-14, weight=None)
program.check(
    graph,
    ["damping=0.5", "tolerance=1e-12", "max_rounds=2000000000"],
    nodes={"rank": limit},
    setups=FEW,
)

sources = graph.nodes[::9]
for arguments, options in [
    ([], {"weight": None}),
    (["weight=weight"], {}),
    (
        ["weight=weight", "sources=" + ",".join(map(str, sources))],
        {"personalization": dict.fromkeys(sources, 1)},
    ),
]:
    limit = networkx.pagerank(
        graph.networkx(), max_iter=500, tol=1e-15, **options
    )
    program.check(
        graph,
        [*arguments, "tolerance=1e-13"],
        nodes={"rank": limit},
        setups=FEW,
        no_rma=True,
    )
