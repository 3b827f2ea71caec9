"""Measures one cell: the contenders take turns, and their samples are summed
up as an average and a range."""

import dataclasses
import statistics
import time

from contenders import Sample
from inputs import Graph
from suites import Cell, Suite

# On kron these take seconds, which is long enough for one run.
SLOW = ("adamic_adar", "cosine", "jaccard", "leiden", "louvain", "triangles")


@dataclasses.dataclass
class Result:
    """One contender in one cell. Without `finished`, `seconds` is a lower
    bound, which is 0 if it did not even load."""

    kernel: str
    graph: str
    contender: str
    seconds: float
    samples: list[float]
    finished: bool
    error: str
    stats: dict[str, float]
    ratio: float | None = None  # The time of `gm` over this one.


def summarise(
    cell: Cell, suite: Suite, name: str, samples: list[Sample]
) -> Result:
    error = next((sample.error for sample in samples if sample.error), "")
    samples = [sample for sample in samples if sample.finished] or samples
    times = [sample.seconds for sample in samples]
    stats = {
        key: statistics.median(sample.stats[key] for sample in samples)
        for key in samples[0].stats
        if not error
    }
    return Result(
        cell.kernel.name, cell.graph, name, suite.average(times), times,
        samples[0].finished, error, stats,
    )


def measure(
    cell: Cell, graph: Graph, suite: Suite, budget: float
) -> list[Result]:
    """A contender gets no turn that would take it over `budget` seconds, except
    its first."""
    samples: dict[str, list[Sample]] = {name: [] for name in cell.contenders}
    spent = dict.fromkeys(cell.contenders, 0.0)
    is_slow = cell.kernel.problem in SLOW and cell.graph == "kron"
    repeat = 1 if is_slow else suite.repeat
    for turn in range(suite.rounds):
        for name, contender in cell.contenders.items():
            if turn > 0 and spent[name] / turn * (turn + 1) > budget:
                spent[name] = float("inf")
                continue
            start = time.monotonic()
            sample = contender.sample(cell.kernel, graph, repeat, suite.limit)
            spent[name] += time.monotonic() - start
            samples[name].append(sample)

    results = [
        summarise(cell, suite, name, taken) for name, taken in samples.items()
    ]
    ours = results[0]
    if ours.contender == "gm" and ours.finished and not ours.error:
        for result in results[1:]:
            if result.seconds > 0 and not result.error:
                result.ratio = ours.seconds / result.seconds
    return results
