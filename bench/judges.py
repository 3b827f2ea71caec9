"""Checks of answers that are one right answer of many, or too large to solve.

Each takes the values that a program gave, and says what is wrong with them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from answers import mistake, modularity, reference
from inputs import Array, Graph
from scipy.sparse import csgraph


def colouring(graph: Graph, colour: Array) -> str:
    sources, targets, _ = graph.edges()
    clashes = (colour[sources] == colour[targets]).sum()
    return f"{clashes} arcs join equal colours" if clashes else ""


def independent_set(graph: Graph, chosen: Array) -> str:
    is_beside = graph.matrix() @ chosen > 0
    return mistake(chosen, 1.0 - is_beside)


def communities(graph: Graph, values: Array) -> str:
    """The last value is the modularity that the program claims."""
    return mistake(values[-1:], modularity(graph, values[:-1].astype("i8")))


def forest(graph: Graph, weights: Array) -> str:
    total = csgraph.minimum_spanning_tree(graph.matrix()).sum()
    found = weights[np.isfinite(weights)].sum(keepdims=True)
    return mistake(found, np.array([total]))


def by_shared(
    score: Callable[[Array, Array], Any],
) -> Callable[[Graph, Array], str]:
    """Checks a thousand edges. `score` takes the degrees of the neighbours that
    the ends share, and their own."""

    def judge(graph: Graph, values: Array) -> str:
        sources, targets, _ = graph.edges()
        rows, degrees = np.split(targets, graph.offsets[1:-1]), graph.degrees()

        def of(edge: int) -> Any:
            ends = [sources[edge], targets[edge]]
            short, long = sorted((rows[end] for end in ends), key=len)
            found = long[long.searchsorted(short) % len(long)] == short
            return score(degrees[short[found]], degrees[ends])

        edges = np.random.default_rng(1).integers(0, graph.arcs, 1000)
        return mistake(values[edges], np.array(list(map(of, edges))))

    return judge


JUDGES: dict[str, Callable[[Graph, Array], str]] = {
    "adamic_adar": by_shared(lambda shared, _: (1 / np.log(shared)).sum()),
    "any_colouring": colouring,
    "any_independent_set": independent_set,
    "cosine": by_shared(lambda both, own: len(both) / np.sqrt(own.prod())),
    "jaccard": by_shared(lambda both, own: len(both) / (sum(own) - len(both))),
    "leiden": communities,
    "louvain": communities,
    "spanning_forest": forest,
}


def judge(graph: Graph, problem: str, values: Array, tolerance: float) -> str:
    if problem in JUDGES:
        return JUDGES[problem](graph, values)
    return mistake(values, reference(graph, problem), tolerance)
