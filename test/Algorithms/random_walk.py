# RUN: %python %s
"""A seed gives one answer in every setup, near the walk's exact expectation."""

import collections
import math

import graphs
from gmtest import FEW, Program, Setup

graph = graphs.messy()
root, rows = graph.hub(), graph.neighbours()
program = Program("random_walk")
STEPS, RESTART = 8, 0.25


def arguments(walkers):
    return [f"root={root}", f"walkers={walkers}", f"steps={STEPS}",
            f"restart={RESTART}"]


result = program.agree(graph, arguments(100))
visits = result.column("visits")
assert sum(visits.values()) == 100 * STEPS
assert result.values["return"] == sum(count > 0 for count in visits.values())
other = program.run(FEW[-1], graph, [*arguments(100), "--seed", 7])
assert other.column("visits") != visits

WALKERS = 200_000
expected, here = collections.Counter(), {root: WALKERS}
for _ in range(STEPS):
    before, here = here, collections.Counter()
    for node, walkers in before.items():
        here[root] += walkers * RESTART
        for target in rows[node] or [root]:
            here[target] += walkers * (1 - RESTART) / max(len(rows[node]), 1)
    expected.update(here)

# One walker visits a node at most STEPS times, which bounds the variance.
result = program.run(Setup(2, 3), graph, arguments(WALKERS))
for node, count in result.column("visits").items():
    deviation = math.sqrt(STEPS * expected[node])
    assert abs(count - expected[node]) <= 5 * deviation, (node, count)
