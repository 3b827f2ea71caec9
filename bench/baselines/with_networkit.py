"""Times NetworKit: with_networkit.py PROBLEM GRAPH.csr REPEAT."""

import sys
import time

import networkit
import numpy as np

ROUNDS = 10


def main(problem: str, path: str, repeat: int) -> None:
    nodes, arcs = map(int, np.fromfile(path, "i8", 2))
    offsets = np.fromfile(path, "i8", nodes + 1, offset=16)
    targets = np.fromfile(path, "i4", arcs, offset=16 + offsets.nbytes)
    sources = np.repeat(np.arange(nodes), np.diff(offsets))
    forward = sources < targets
    graph = networkit.Graph(nodes)
    graph.addEdges(
        (sources[forward].astype("u8"), targets[forward].astype("u8"))
    )
    for _ in range(repeat):
        start = time.perf_counter()
        if problem == "clustering":
            found = networkit.centrality.LocalClusteringCoefficient(graph, True)
            found.run()
            print("run", time.perf_counter() - start)
            print("sum", sum(found.scores()))
        else:
            found = networkit.community.PLP(graph, 0, ROUNDS)
            found.run()
            print("run", time.perf_counter() - start)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], int(sys.argv[3]))
