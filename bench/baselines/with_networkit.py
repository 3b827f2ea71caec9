"""Times NetworKit: with_networkit.py PROBLEM GRAPH.csr ROOT REPEAT."""

import sys
import time
from typing import Any

import networkit
import numpy as np
from networkit import centrality, community, components, sparsification

LABEL_ROUNDS = 10
ROUNDS = 20


def load(path: str, problem: str) -> tuple[Any, Any]:
    """The graph, and its nodes grouped by age."""
    weighted = problem in ("dijkstra", "spanning_forest")
    nodes, arcs = map(int, np.fromfile(path, "i8", 2))
    offsets = np.fromfile(path, "i8", nodes + 1, offset=16)
    rest = np.fromfile(path, "i4", offset=16 + offsets.nbytes)
    targets, weights, ages = np.split(rest, [arcs, 2 * arcs])
    sources = np.repeat(np.arange(nodes), np.diff(offsets))
    forward = sources < targets
    ends = sources[forward].astype("u8"), targets[forward].astype("u8")
    graph = networkit.Graph(nodes, weighted, problem == "topological_order")
    graph.addEdges((weights[forward] / 100, ends) if weighted else ends)
    if problem in ("jaccard", "cosine", "adamic_adar"):
        graph.indexEdges()
    return graph, networkit.Partition(0, ages.tolist())


def make(problem: str, graph: Any, root: int) -> Any:
    match problem:
        case "clustering" | "node_triangles":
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
        case "jaccard" | "cosine" | "adamic_adar":
            return sparsification.TriangleEdgeScore(graph)
    raise ValueError(problem)


def solve(problem: str, graph: Any, root: int, groups: Any) -> Any:
    match problem:
        case "modularity":
            return community.Modularity().getQuality(groups, graph)
        case "topological_order":
            return networkit.graphtools.topologicalSort(graph)
        case "largest_component":
            weak = components.ConnectedComponents
            return weak.extractLargestConnectedComponent(graph)
    return make(problem, graph, root).run()


def main(problem: str, path: str, root: int, repeat: int) -> None:
    graph, groups = load(path, problem)
    for _ in range(repeat):
        start = time.perf_counter()
        found = solve(problem, graph, root, groups)
        print("run", time.perf_counter() - start)
    if problem == "clustering":
        print("sum", sum(found.scores()))
    if problem in ("louvain", "leiden"):
        quality = community.Modularity().getQuality(found.getPartition(), graph)
        print("modularity", quality)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
