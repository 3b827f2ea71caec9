"""Times NetworKit: with_networkit.py PROBLEM GRAPH.csr ROOT REPEAT."""

import sys
import time
from typing import Any

import networkit
import numpy as np
from networkit import centrality, community, components, sparsification

LABEL_ROUNDS = 10
ROUNDS = 20


def load(path: str, weighted: bool) -> Any:
    nodes, arcs = map(int, np.fromfile(path, "i8", 2))
    offsets = np.fromfile(path, "i8", nodes + 1, offset=16)
    both = np.fromfile(path, "i4", 2 * arcs, offset=16 + offsets.nbytes)
    sources = np.repeat(np.arange(nodes), np.diff(offsets))
    forward = sources < both[:arcs]
    ends = sources[forward].astype("u8"), both[:arcs][forward].astype("u8")
    graph = networkit.Graph(nodes, weighted)
    graph.addEdges((both[arcs:][forward] / 100, ends) if weighted else ends)
    return graph


def make(problem: str, graph: Any, root: int) -> Any:
    match problem:
        case "clustering":
            return centrality.LocalClusteringCoefficient(graph, True)
        case "voted_labels":
            return community.PLP(graph, 0, LABEL_ROUNDS)
        case "louvain":
            return community.PLM(graph)
        case "leiden":
            return community.ParallelLeiden(graph, 2)
        case "cores":
            return centrality.CoreDecomposition(graph)
        case "degree":
            return centrality.DegreeCentrality(graph, True)
        case "dijkstra":
            return networkit.distance.Dijkstra(graph, root, False)
        case "spanning_forest":
            return networkit.graph.KruskalMSF(graph)
        case "strong_components":
            return components.StronglyConnectedComponents(graph)
        # Neither takes a number of rounds. Each of theirs is one product with
        # the matrix, as one of PageRank's is.
        case "eigenvector" | "katz":
            found = centrality.PageRank(graph, tol=0)
            found.maxIterations = ROUNDS
            return found
        # Its scores of edges start from these counts.
        case "jaccard" | "adamic_adar":
            return sparsification.TriangleEdgeScore(graph)
    raise ValueError(problem)


def main(problem: str, path: str, root: int, repeat: int) -> None:
    graph = load(path, problem in ("dijkstra", "spanning_forest"))
    if problem in ("jaccard", "adamic_adar"):
        graph.indexEdges()
    for _ in range(repeat):
        start = time.perf_counter()
        found = make(problem, graph, root)
        found.run()
        print("run", time.perf_counter() - start)
    if problem == "clustering":
        print("sum", sum(found.scores()))
    if problem in ("louvain", "leiden"):
        quality = community.Modularity().getQuality(found.getPartition(), graph)
        print("modularity", quality)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
