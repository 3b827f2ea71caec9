# RUN: %python %s %S/../../bench/spellings
"""Searches share their exchanges, and need none for levels that nobody sees."""

import random
import sys
from pathlib import Path

import graphs
import networkx
from gmtest import Program, Setup, expect

SPELLINGS = Path(sys.argv[1])
SETUPS = [Setup(2), Setup(2, 3, partition="cyclic", threads=2)]


def program(name):
    return Program(SPELLINGS / f"{name}.gm", ["--no-llvm-opt"])


def collectives(result):
    return result.stats["supersteps"] + result.stats["barriers"]


# Directed, with a long tail. Some nodes reach too little to count as large.
SIZE = 1500
rng = random.Random(3)
pairs = {(rng.randrange(1300), rng.randrange(1400)) for _ in range(5000)}
pairs |= {(n, n + 1) for n in range(1399, 1430)} | {(0, 1399), (5, 0)}
graph = graphs.Graph(range(SIZE), [(*pair, 1) for pair in sorted(pairs)])
oracle = networkx.DiGraph(sorted(pairs))
oracle.add_nodes_from(range(SIZE))


def farness(sources):
    return {
        node: sum(networkx.shortest_path_length(oracle, node).values())
        if node in sources else 0
        for node in oracle
    }


# A part of a batch, a whole one, and two with a rest that runs in turn.
for name in ("farness_serial", "farness_parallel"):
    searching = program(name)
    counts = {}
    for count in (1, 9, 64, 131):
        sources = [5, *rng.sample(range(6, SIZE), count - 1)]
        words = [f"sources={','.join(map(str, sources))}"]
        for setup in SETUPS:
            result = searching.run(setup, graph, words)
            expect(result.column("far"), farness(sources), (name, count))
        counts[count] = collectives(result)
        assert count > 64 or result.stats["rma_ops"] == 0, result.stats
    assert counts[64] < 3 * counts[1], counts

# Searches that leave values at the nodes share vectors, eight at a time.
for searching in (Program("betweenness"), program("between_parallel")):
    counts = {}
    for count in (1, 8, 11, 21):
        sources = [5, *rng.sample(range(6, 1300), count - 1)]
        words = [f"sources={','.join(map(str, sources))}"]
        between = networkx.betweenness_centrality_subset(
            oracle, sources, list(oracle)
        )
        for setup in SETUPS:
            result = searching.run(setup, graph, words)
            expect(result.column("centrality"), between, count)
        counts[count] = collectives(result)
        assert result.stats["rma_ops"] == 0, result.stats
    assert counts[8] < 3 * counts[1], counts
unmirrored = Program("betweenness", ["--disable=mirror-reads"])
unmirrored.check(graph, words, nodes={"centrality": between}, setups=SETUPS)

closeness = networkx.closeness_centrality(oracle.reverse())
Program("closeness").check(
    graph, nodes={"centrality": closeness}, setups=SETUPS
)

# On a path, each rank floods its own block between two exchanges.
LENGTH = 6000
edges = [(n + k, n + 1 - k, 1) for n in range(LENGTH - 1) for k in (0, 1)]
path = graphs.Graph(range(LENGTH), edges)
result = program("components_flooded").run(Setup(2, 3, partition="block"), path)
expect(result.column("island"), dict.fromkeys(range(LENGTH), 0), "path")
assert collectives(result) < 50, result.stats
