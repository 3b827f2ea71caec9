"""A model of traffic and memory on many ranks, fitted to counts on a few.

The ids of the Kronecker graph are shuffled, so a node's d neighbours lie on
ranks at random, and it has a mirror on (R - 1)(1 - (1 - 1/R)^d) of R ranks.
Bytes sent are taken to be a multiple of the mirrors plus one of the pairs of
ranks. A rank's memory is a constant plus multiples of its arcs and its mirrors.
Nothing here models time.
"""

from collections.abc import Callable

import numpy as np
import scipy.optimize
from inputs import Array, Graph
from measure import Result

RANKS = 1024


def mirrors(degrees: Array, ranks: int) -> float:
    return float(((ranks - 1) * (1 - (1 - 1 / ranks) ** degrees)).sum())


def extrapolate(
    counts: dict[int, float], terms: Callable[[int], list[float]]
) -> tuple[float, float]:
    """The value at RANKS, and the fit's worst relative error."""
    scaled = np.array([np.divide(terms(n), counts[n]) for n in counts])
    weights, _ = scipy.optimize.nnls(scaled, np.ones(len(counts)))
    error = np.abs(scaled @ weights - 1).max()
    return float(weights @ terms(RANKS)), float(error)


def predict(results: list[Result], graph: Graph) -> dict[str, float] | None:
    """From one kernel's results, whose contenders are rank counts."""
    stats = {
        int(result.contender): result.stats
        for result in results
        if result.stats and int(result.contender) > 1
    }
    if len(stats) < 4:
        return None
    degrees = graph.degrees()
    sent, sent_error = extrapolate(
        {n: stats[n]["bytes"] for n in stats},
        lambda n: [mirrors(degrees, n), n * (n - 1)],
    )
    memory, memory_error = extrapolate(
        {n: stats[n]["peak_rss_bytes"] for n in stats},
        lambda n: [1, graph.arcs / n, mirrors(degrees, n) / n],
    )
    return {
        "ranks": RANKS,
        "bytes": sent,
        "bytes_fit_error": sent_error,
        "peak_rss_bytes": memory,
        "peak_rss_fit_error": memory_error,
    }
