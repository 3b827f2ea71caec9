# RUN: %python %s
"""FastRP against matrix products, and node2vec's walks against their odds."""

import collections
import itertools
import math

import graphs
import networkx
import numpy
from gmtest import SOME, Program, expect

graph = graphs.messy()
fastrp = Program("fastrp")


def embed(*arguments):
    result = fastrp.agree(graph, ["dimensions=11", *arguments], setups=SOME)
    return numpy.array([row[1] for row in result.rows("nodes")])


start = embed("own=1", "second=0", "third=0")
assert start.shape == (90, 11) and set(start.flat) == {-1, 0, 1}
assert 0.25 < abs(start).mean() < 0.42
for weighted in (False, True):
    matrix = networkx.to_numpy_array(graph.summed(weighted, directed=False))
    numpy.fill_diagonal(matrix, 0)
    now, total = start.astype(float), 0
    for share in (0.5, 1, 1):
        now = matrix @ now
        lengths = numpy.linalg.norm(now, axis=1, keepdims=True)
        now /= numpy.where(lengths > 0, lengths, 1)
        total += share * now
    actual = embed("first=0.5", *["weight=weight"] * weighted)
    expect(actual.tolist(), total.tolist(), "embedding")

node2vec = Program("node2vec")
rows = graph.neighbours()
walks = collections.defaultdict(list)
result = node2vec.agree(graph, ["walks=2", "steps=5", "q=2"], setups=SOME)
for start, walk, step, node in result.rows("nodes"):
    assert step == len(walks[start, walk])
    walks[start, walk].append(node)
assert len(walks) == 2 * len(graph.nodes)
for (start, _), walk in walks.items():
    assert walk[0] == start and (len(walk) == 6 or not rows[walk[-1]])
    assert all(v in rows[u] for u, v in itertools.pairwise(walk))

# After 0 and 1, a walk goes back to 0, to their common neighbour 2, or on to 3.
pairs = [(0, 1), (0, 2), (1, 0), (1, 2), (1, 3)]
fork = graphs.Graph(range(4), [(u, v, 1) for u, v in pairs])
arguments = ["walks=8000", "steps=2", "p=0.5", "q=4"]
visits = node2vec.run(SOME[1], fork, arguments).rows("nodes")
ends = [node for start, _, step, node in visits if (start, step) == (0, 2)]
for node, odds in {0: 2, 2: 1, 3: 0.25}.items():
    assert math.isclose(ends.count(node) / len(ends), odds / 3.25, abs_tol=0.03)
