"""Reference answers, from SciPy, NumPy and the hand-written baselines.

An answer is an array of doubles: a value for each node, infinite where a search
does not reach, followed by the return value where that is checked.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from inputs import Array, Graph
from scipy.sparse import csgraph
from workspace import execute

DAMPING = 0.85
ROUNDS = 20
OLDER_THAN = 30


def bfs(graph: Graph, root: int) -> Array:
    _, parent = csgraph.breadth_first_order(graph.matrix(), root)
    hops = fold_to_root(parent, (parent >= 0).astype("f8"), np.add)
    hops[parent < 0] = np.inf
    hops[root] = 0
    return hops


def dfs(graph: Graph) -> Array:
    order, _ = csgraph.depth_first_order(graph.matrix(), graph.root)
    entered = np.full(graph.nodes, np.inf)
    entered[order] = np.arange(len(order))
    return entered


def fold_to_root(parent: Array, values: Array, join: np.ufunc) -> Array:
    """Joins the values along each node's path in a forest. A root has a
    negative parent, and a value that joining does not change."""
    parent = np.where(parent < 0, np.arange(len(parent)), parent)
    while True:
        values = join(values, values[parent])
        grandparent = parent[parent]
        if np.array_equal(grandparent, parent):
            return values
        parent = grandparent


def sssp(graph: Graph) -> Array:
    return np.array(csgraph.dijkstra(graph.matrix(), indices=graph.root))


def widest_path(graph: Graph) -> Array:
    """A maximum spanning tree holds a widest path between any two nodes."""
    flipped = graph.matrix()
    flipped.data = 256 - flipped.data
    tree = csgraph.minimum_spanning_tree(flipped, overwrite=True)
    tree = (tree + tree.T).tocsr()
    _, parent = csgraph.breadth_first_order(tree, graph.root)
    below = np.flatnonzero(parent >= 0)
    room = np.zeros(graph.nodes)
    room[below] = 256 - np.asarray(tree[below, parent[below]]).ravel()
    room[graph.root] = np.inf
    return fold_to_root(parent, room, np.minimum)


def components(graph: Graph) -> Array:
    _, part = csgraph.connected_components(graph.matrix())
    _, smallest = np.unique(part, return_index=True)
    return np.array(smallest[part], "f8")


def pagerank(graph: Graph, conserving: bool = False) -> Array:
    """`conserving` spreads the rank of nodes without edges over all nodes."""
    links, degrees = graph.matrix(), graph.degrees()
    links.data[:] = 1
    rank: Array = np.full(graph.nodes, 1 / graph.nodes)
    for _ in range(ROUNDS):
        stranded = rank[degrees == 0].sum() if conserving else 0
        pulled = links @ (rank / np.maximum(degrees, 1))
        rank = (1 - DAMPING + DAMPING * stranded) / graph.nodes
        rank = rank + DAMPING * pulled
    return rank


def teens(graph: Graph) -> Array:
    sources, targets, _ = graph.edges()
    ages = graph.ages()
    is_teen = (ages > 12) & (ages < 20)
    counts = np.bincount(targets[is_teen[sources]], minlength=graph.nodes)
    return np.append(counts, counts[ages > OLDER_THAN].mean())


def betweenness(graph: Graph, root: int) -> Array:
    """Brandes's dependencies of the root, level by level."""
    sources, targets, _ = graph.edges()
    hops = np.nan_to_num(bfs(graph, root), posinf=-2).astype("i4")
    down = np.flatnonzero(hops[targets] == hops[sources] + 1)
    down = down[np.argsort(hops[sources[down]], kind="stable")]
    ends = np.flatnonzero(np.diff(hops[sources[down]])) + 1
    levels = [(sources[part], targets[part]) for part in np.split(down, ends)]

    # The paths across a grid are too many for a double.
    paths = np.zeros(graph.nodes, np.longdouble)
    paths[root] = 1
    for upper, lower in levels:
        np.add.at(paths, lower, paths[upper])
    score = np.zeros(graph.nodes, np.longdouble)
    for upper, lower in reversed(levels):
        share = paths[upper] / paths[lower]
        np.add.at(score, upper, share * (1 + score[lower]))
    score[root] = 0
    return score.astype("f8")


def by_baseline(name: str, problem: str) -> Callable[[Graph], Array]:
    """The answer of a hand-written program in baselines/."""

    def solve(graph: Graph) -> Array:
        path = graph.workspace.scratch / "reference"
        program = graph.workspace.baseline(name)
        execute(program, problem, graph.csr(), 0, 1, path)
        return np.fromfile(path)

    return solve


def likeliest_path(graph: Graph) -> Array:
    """An edge fails with a chance of its fractional weight, in percent."""
    costs = graph.matrix()
    costs.data = -np.log1p(-costs.data / 10**4)
    return np.array(np.exp(-csgraph.dijkstra(costs, indices=graph.root)))


def by_hops(score: Callable[[Array, int], Any]) -> Callable[[Graph], Array]:
    """Scores each source by its hops to the other nodes that it reaches."""

    def solve(graph: Graph) -> Array:
        scores = np.zeros(graph.nodes)
        for source in graph.sources:
            hops = bfs(graph, source)
            reached = hops[np.isfinite(hops) & (hops > 0)]
            scores[source] = score(reached, graph.nodes - 1)
        return scores

    return solve


def eigenvector(graph: Graph) -> Array:
    links = graph.matrix().sign()
    scores: Array = np.ones(graph.nodes)
    for _ in range(ROUNDS):
        scores = scores + links @ scores
    return np.array(scores / np.linalg.norm(scores))


def katz(graph: Graph) -> Array:
    links = graph.matrix().sign() / (1 + graph.degrees().max())
    walks: Array = np.ones(graph.nodes)
    for _ in range(ROUNDS):
        walks = 1 + links @ walks
    return np.array(walks / np.linalg.norm(walks))


def node_triangles(graph: Graph) -> Array:
    pairs = graph.degrees() * (graph.degrees() - 1) / 2
    return np.array(np.round(reference(graph, "clustering") * pairs))


def largest_component(graph: Graph) -> Array:
    part = reference(graph, "components").astype("i8")
    return np.flatnonzero(part == np.bincount(part).argmax())


def topological_order(graph: Graph) -> Array:
    """The most edges on a path to each node, where all lead to larger ones."""
    _, targets, _ = graph.edges()
    level = np.zeros(graph.nodes)
    for node, row in enumerate(np.split(targets, graph.offsets[1:-1])):
        level[row] = np.maximum(level[row], level[node] + 1)
    return level


def modularity(graph: Graph, label: Array) -> Array:
    sources, targets, _ = graph.edges()
    shares = np.bincount(label, graph.degrees()) / graph.arcs
    inside = (label[sources] == label[targets]).mean()
    return np.array([inside - shares @ shares])


def list_ranking(graph: Graph) -> Array:
    head = int(graph.degrees().argmin())
    order, _ = csgraph.breadth_first_order(graph.matrix().T.tocsr(), head)
    position = np.empty(graph.nodes)
    position[order] = np.arange(graph.nodes)
    return position


SOLVERS: dict[str, Callable[[Graph], Array]] = {
    "betweenness": lambda graph: betweenness(graph, graph.root),
    "bfs": lambda graph: bfs(graph, graph.root),
    "closeness": by_hops(lambda hops, others: len(hops) / others / hops.mean()),
    "components": components,
    "conserving_pagerank": lambda graph: pagerank(graph, conserving=True),
    "degree": lambda graph: 2 * graph.degrees() / (graph.nodes - 1),
    "dfs": dfs,
    "eigenvector": eigenvector,
    "farness": by_hops(lambda hops, _: hops.sum()),
    "harmonic": by_hops(lambda hops, _: (1 / hops).sum()),
    "katz": katz,
    "likeliest_path": likeliest_path,
    "list_ranking": list_ranking,
    "largest_component": largest_component,
    "modularity": lambda graph: modularity(graph, graph.ages()),
    "node_triangles": node_triangles,
    "topological_order": topological_order,
    "one": lambda graph: np.ones(1),
    "pagerank": pagerank,
    "dijkstra": lambda graph: reference(graph, "real_sssp"),
    "real_sssp": lambda graph: reference(graph, "sssp") / 100,
    "sampled_betweenness": lambda graph: np.array(np.sum(
        [betweenness(graph, source) for source in graph.sources], axis=0
    )),
    "sssp": sssp,
    "strong_components": components,
    "teens": teens,
    "triangles": by_baseline("openmp", "triangles"),
    "widest_path": widest_path,
    **{
        problem: by_baseline("sequential", problem)
        for problem in (
            "clustering", "colouring", "cores", "independent_set", "matching",
            "voted_labels",
        )
    },
}


def reference(graph: Graph, problem: str) -> Array:
    def make(path: Path) -> None:
        SOLVERS[problem](graph).astype("f8").tofile(path)

    return np.fromfile(graph.file(f"{problem}.answer", make))


def mistake(actual: Array, expected: Array, tolerance: float = 1e-9) -> str:
    """What is wrong with an answer; empty if nothing is."""
    if len(actual) != len(expected):
        return f"{len(actual)} values, not {len(expected)}"
    whole = tolerance <= 1e-9 and np.array_equal(expected, np.round(expected))
    right = np.isclose(actual, expected, 0 if whole else tolerance, atol=0)
    if right.all():
        return ""
    first = right.argmin()
    return (
        f"{len(right) - right.sum()} values differ; number {first} is "
        f"{actual[first]}, not {expected[first]}"
    )
