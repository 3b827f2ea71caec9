# RUN: %python %s
"""Generated graphs have their shape, and depend on nothing but the seed."""
import collections
import csv
import itertools
import math
import tempfile

from gmtest import Setup, execute


def generate(*recipe, ranks=0):
    """The weight of each arc, and the row of each node."""
    with tempfile.NamedTemporaryFile("r", suffix=".csv") as nodes:
        command = ["gm-graph", "generate", *recipe, "-", "--nodes-output"]
        done = execute([*Setup(2, ranks).launcher(), *command, nodes.name])
        with open(nodes.name) as file:
            rows = [list(map(float, row)) for row in list(csv.reader(file))[1:]]
    arcs = [list(map(int, row.split(","))) for row in done.stdout.split()[1:]]
    weights = {(u, v): weight for u, v, weight in arcs}
    assert len(weights) == len(arcs)
    for u, v, weight in arcs:
        assert u != v and weights[v, u] == weight and 1 <= weight <= 255
    return weights, rows


def checked(*recipe):
    graph = generate(*recipe)
    assert generate(*recipe, ranks=3) == graph
    return graph


def pairs_within(rows, reach):
    return {
        (int(a[0]), int(b[0]))
        for a, b in itertools.permutations(rows, 2)
        if math.dist(a[1:], b[1:]) <= reach
    }


def hub_over_mean(arcs, rows):
    degrees = collections.Counter(u for u, _ in arcs)
    return max(degrees.values()) * len(rows) / len(arcs)


arcs, rows = checked("kronecker", "--scale", 10, "--degree", 8)
assert len(rows) == 1024 and hub_over_mean(arcs, rows) > 20
other, _ = generate("kronecker", "--scale", 10, "--degree", 8, "--seed", 2)
assert other != arcs

arcs, rows = checked("uniform", "--nodes", 1000, "--degree", 8)
assert 7900 < len(arcs) <= 8000 and hub_over_mean(arcs, rows) < 4

arcs, rows = checked("grid", "--width", 5, "--height", 4)
assert len(arcs) == 2 * (4 * 4 + 5 * 3) and set(arcs) == pairs_within(rows, 1)

arcs, rows = checked("geometric", "--nodes", 300, "--degree", 10)
longest = max(math.dist(rows[u][1:], rows[v][1:]) for u, v in arcs)
assert len(rows[0]) == 4 and set(arcs) == pairs_within(rows, longest)
assert 6 < len(arcs) / 300 < 12
