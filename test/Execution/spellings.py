# RUN: %python %s %S/../../bench/spellings %t.gm
"""The programs of bench/spellings are right, and do work in proportion."""

import math
import os
import random
import sys
from collections import Counter
from pathlib import Path

import graphs
import networkx
from gmtest import ALGORITHMS, Program, Setup, expect

SPELLINGS = Path(sys.argv[1])
SETUPS = [Setup(2), Setup(2, 3, partition="cyclic", threads=2)]


def program(name):
    source = next(SPELLINGS.glob(f"{name}.*"), ALGORITHMS / name)
    return Program(source, ["--no-llvm-opt"])


def symmetric(size, lengths):
    edges = [(*e, w) for (u, v), w in lengths.items() for e in [(u, v), (v, u)]]
    return graphs.Graph(range(size), edges, label={n: n for n in range(size)})


# One component is too large to count as a small search, and most are tiny.
SIZE, LARGE = 1500, 1200
rng = random.Random(5)
pairs = {tuple(sorted(rng.sample(range(LARGE), 2))) for _ in range(4 * LARGE)}
pairs |= {(n, n + 1) for n in range(LARGE, SIZE - 50) if n % 4}
lengths = {pair: rng.randint(1, 64) / 8 for pair in sorted(pairs)}
graph = symmetric(SIZE, lengths)
oracle = networkx.Graph()
oracle.add_nodes_from(range(SIZE))
oracle.add_weighted_edges_from((*pair, w) for pair, w in lengths.items())


def everywhere(values, default):
    return dict.fromkeys(oracle, default) | values


def hops(source):
    return networkx.single_source_shortest_path_length(oracle, source)


def check(names, column, values, *arguments, no_rma=True):
    for name in names.split():
        is_palgol = name.endswith(("fix", "steps", "palgol"))
        field = column.title() if is_palgol else column
        program(name).check(
            graph, arguments, nodes={field: values}, setups=SETUPS,
            no_rma=no_rma,
        )


dist = networkx.single_source_dijkstra_path_length(oracle, 0)
dist = everywhere(dist, math.inf)
check(
    "sssp_parent sssp_pulled sssp_buffered sssp_set sssp_compared sssp_fix "
    "sssp_limited sssp.palgol",
    "dist", dist, "root=0",
)
check("dijkstra_map", "dist", dist, "root=0", no_rma=False)
costs = networkx.single_source_dijkstra_path_length(
    oracle, 0, weight=lambda u, v, edge: -math.log1p(-edge["weight"] / 100)
)
chance = everywhere({node: math.exp(-cost) for node, cost in costs.items()}, 0)
check("reliable_pushed reliable_pulled", "chance", chance, "root=0")

levels = everywhere(hops(0), math.inf)
check(
    "bfs_builtin bfs_pulled bfs_guarded bfs_sets bfs_fix", "hops", levels,
    "root=0",
)
check("bfs_queue", "hops", levels, "root=0", no_rma=False)
in_order = networkx.DiGraph(sorted(oracle.to_directed().edges))
order = networkx.dfs_preorder_nodes(in_order, 0)
entered = everywhere({node: k for k, node in enumerate(order)}, math.inf)
check("dfs_builtin", "entered", entered, "root=0", no_rma=False)
far = everywhere({s: sum(hops(s).values()) for s in (0, 7, LARGE + 1)}, 0)
check("farness_parallel farness_serial", "far", far, f"sources=0,7,{LARGE + 1}")

parts = networkx.connected_components(oracle)
island = {node: min(part) for part in parts for node in part}
check(
    "components_pulled components_pushed components_fix components_flags "
    "components_jumping",
    "island", island,
)
check("components_flooded", "island", island, no_rma=False)
flooded = program("components_flooded").run(SETUPS[1], graph).stats
assert flooded["supersteps"] + flooded["barriers"] < 80, flooded

# Rounds of local maxima make the same choices as a greedy pass does.
ranked = sorted(oracle, key=lambda node: -(node * 2654435761 % 2**32))
colour = networkx.greedy_color(oracle, lambda *_: ranked)
check("colouring_set colouring_counted", "colour", colour)
chosen = {node: int(colour[node] == 0) for node in oracle}
check("independent_flags independent_steps", "chosen", chosen)
mate, place = {}, {node: k for k, node in enumerate(ranked)}
for node in ranked:
    free = [other for other in oracle[node] if other not in mate]
    if free and node not in mate:
        mate[node] = min(free, key=place.get)
        mate[mate[node]] = node
check("matching_handshake matching_steps", "mate", everywhere(mate, -1))
core = networkx.core_number(oracle)
check("cores_peeled cores_nested cores_indexed", "core", core)

label = {node: node for node in oracle}
for _ in range(10):
    votes = {n: Counter(label[m] for m in oracle[n]) for n in oracle}
    label |= {n: max(sorted(v), key=v.get) for n, v in votes.items() if v}
check("labels_voted labels_buffered", "community", label)

coefficient = networkx.clustering(oracle)
check("clustering_sets clustering_common", "coefficient", coefficient)
triangles = sum(networkx.triangles(oracle).values()) // 3
for name in ("triangles_common", "triangles_tested", "triangles_sets"):
    program(name).check(graph, returns=triangles, setups=SETUPS, no_rma=True)

score = dict.fromkeys(oracle, 1 / SIZE)
for _ in range(3):
    score = {
        n: 0.5 / SIZE + sum(score[m] / len(oracle[m]) for m in oracle[n]) / 2
        for n in oracle
    }
rounds = "damping=0.5", "max_rounds=3"
check("pagerank_pushed", "score", score, "tolerance=0", *rounds)
check("pagerank_steps pagerank_edges", "score", score, *rounds)

# A path has as many rounds as nodes, yet each edge is seen only a few times.
os.environ["GM_COUNT_EDGES"] = "1"
for name, column in [
    ("sssp_pulled", "dist"), ("sssp.palgol", "Dist"), ("sssp_limited", "dist"),
    ("bfs_pulled", "hops"),
]:
    searching = program(name)
    for size in (1000, 4000):
        path = symmetric(size, {(n, n + 1): 1 for n in range(size - 1)})
        result = searching.run(Setup(2, 2), path, ["root=0"])
        expect(result.column(column), {n: n for n in range(size)}, name)
        assert size <= result.stats["edges_visited"] <= 12 * size, result.stats

# One round too few leaves the end of a path unreached.
source = Path(sys.argv[2])
limited = (SPELLINGS / "sssp_limited.gm").read_text()
for spare, last in [(1, 19), (2, math.inf)]:
    source.write_text(limited.replace("NumNodes()", f"NumNodes() - {spare}"))
    path = symmetric(20, {(n, n + 1): 1 for n in range(19)})
    dist = {n: n for n in range(19)} | {19: last}
    Program(source).check(path, ["root=0"], nodes={"dist": dist}, setups=SETUPS)
