"""Times a data frame's way to PageRank and back: ENGINE EDGES.npy RANKS.npy.

The ids count from 0, which a peer is told, so it need not number them.
"""

import sys
import time
from typing import Any

import numpy as np
import pandas as pd

DAMPING, TOLERANCE = 0.85, 1e-8


def with_gm(edges: Any, count: int) -> Any:
    import gm_mlir

    graph = gm_mlir.Graph.from_pandas(edges)
    return graph.run("pagerank", damping=DAMPING, tolerance=TOLERANCE).nodes


def with_igraph(edges: Any, count: int) -> Any:
    import igraph

    graph = igraph.Graph(count, edges.to_numpy(), directed=True)
    return pd.DataFrame({"rank": graph.pagerank(damping=DAMPING)})


def with_networkit(edges: Any, count: int) -> Any:
    import networkit

    graph = networkit.Graph(count, directed=True)
    ends = (edges[end].to_numpy().view("u8") for end in ("source", "target"))
    graph.addEdges(tuple(ends))
    found = networkit.centrality.PageRank(graph, DAMPING, TOLERANCE)
    found.norm = networkit.centrality.Norm.L1_NORM
    return pd.DataFrame({"rank": found.run().scores()})


def main(engine: str, edges_path: str, ranks_path: str) -> None:
    sources, targets = np.load(edges_path)
    edges = pd.DataFrame({"source": sources, "target": targets})
    __import__("gm_mlir" if engine == "gm" else engine)
    solve = {"gm": with_gm, "igraph": with_igraph, "networkit": with_networkit}
    start = time.perf_counter()
    ranks = solve[engine](edges, int(sources.max()) + 1)
    print("seconds", time.perf_counter() - start)
    np.save(ranks_path, ranks["rank"].to_numpy())


if __name__ == "__main__":
    main(*sys.argv[1:])
