"""Seeded graphs for tests, as files for us and as objects for an oracle."""

import csv
import random


class Graph:
    """A directed multigraph. An edge is (source, target, weight)."""

    def __init__(self, nodes, edges, **columns):
        self.nodes = sorted(nodes)
        self.edges = list(edges)
        self.columns = columns

    def with_columns(self, **columns):
        """The same with more node columns, each a dictionary by id."""
        return Graph(self.nodes, self.edges, **self.columns, **columns)

    def neighbours(self, reverse=False):
        """Each node's row in id order, with an entry for each parallel edge."""
        rows = {node: [] for node in self.nodes}
        for source, target, _ in self.edges:
            if reverse:
                source, target = target, source
            rows[source].append(target)
        return {node: sorted(row) for node, row in rows.items()}

    def hub(self):
        rows = self.neighbours()
        return max(self.nodes, key=lambda node: len(rows[node]))

    def networkx(self):
        import networkx

        graph = networkx.MultiDiGraph()
        graph.add_nodes_from(self.nodes)
        graph.add_weighted_edges_from(self.edges)
        return graph

    def summed(self, weighted=True, directed=True):
        """For NetworkX, with the weights of parallel edges added up."""
        import networkx

        kind = networkx.DiGraph if directed else networkx.Graph
        graph = networkx.empty_graph(self.nodes, kind)
        for u, v, weight in self.edges:
            before = graph.get_edge_data(u, v, {"weight": 0})["weight"]
            graph.add_edge(u, v, weight=before + (weight if weighted else 1))
        return graph

    def edge_rows(self, value):
        """The rows of an edge table with the column `value(source, target)`."""
        return [[u, v, value(u, v)] for u, v, _ in sorted(self.edges)]

    def simple(self):
        """For NetworkX, without directions, parallel edges or self-loops."""
        import networkx

        graph = networkx.empty_graph(self.nodes)
        graph.add_edges_from((u, v) for u, v, _ in self.edges if u != v)
        return graph

    def write(self, directory):
        """Writes the files, and returns the arguments that name them."""
        rng = random.Random(0)
        columns = dict(self.columns)
        for axis in "xy":
            columns.setdefault(axis, {n: rng.random() for n in self.nodes})
        rows = [
            [node, *(str(column[node]).lower() for column in columns.values())]
            for node in self.nodes
        ]
        edges, nodes = directory / "edges.csv", directory / "nodes.csv"
        write_csv(edges, [("source", "target", "weight"), *self.edges])
        write_csv(nodes, [("id", *columns), *rows])
        return [edges, "--nodes", nodes]

    def write_partition(self, directory, ranks):
        """A partition that leaves rank 0 without a node."""
        rng = random.Random(0)
        path = directory / "partition.txt"
        write_csv(path, [[rng.randrange(1, ranks)] for _ in self.nodes])
        return path


def write_csv(path, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def messy(seed=1, size=90):
    """A graph with all that makes trouble.

    It has sparse ids, some of them over 32 bits; a skewed core; small separate
    cycles joined one way; a long tail; dead ends; isolated nodes; parallel and
    opposite edges with different weights; self-loops; and shuffled rows.
    Weights are multiples of 1/8, zero among them, so their sums are exact.
    """
    rng = random.Random(seed)
    ids = rng.sample(range(5000), size - 5) + rng.sample(range(2**40), 5)
    rng.shuffle(ids)
    core, tail = ids[: size - 30], ids[size - 30: size - 20]
    cycles = [ids[size - 20 + 4 * i: size - 16 + 4 * i] for i in range(4)]

    def skewed():
        return core[int(len(core) * rng.random() ** 2)]

    pairs = [(skewed(), skewed()) for _ in range(4 * len(core))]
    pairs += zip([core[0], *tail], tail)
    for cycle in cycles:
        pairs += zip(cycle, cycle[1:] + cycle[:1])
    pairs += [(cycles[0][1], cycles[1][2]), (cycles[2][0], core[1])]
    pairs += rng.sample(pairs, 20)
    pairs += [(v, u) for u, v in rng.sample(pairs[: len(core)], 15)]
    pairs += [(node, node) for node in (core[0], tail[3], ids[-1])]
    rng.shuffle(pairs)
    return Graph(ids, [(u, v, rng.randrange(80) / 8) for u, v in pairs])


def geometric(size=400, radius=0.17, seed=1):
    """Points in the unit cube, joined both ways where they are close."""
    # Only here, since it is slow to import.
    from scipy.spatial import KDTree

    rng = random.Random(seed)
    points = [[rng.random() for _ in "xyz"] for _ in range(size)]
    close = KDTree(points).query_ball_point(points, radius, return_sorted=True)
    edges = [(u, v, 1) for u, row in enumerate(close) for v in row if u != v]
    x, y, z = (dict(enumerate(axis)) for axis in zip(*points))
    return Graph(range(size), edges, x=x, y=y, z=z)


def tiny():
    """Fewer nodes than a test has ranks."""
    return Graph([5, 9], [(9, 5, 1.5)])


def bipartite(seed=1, side=40):
    """Sparse enough that a greedy matching is not the largest."""
    rng = random.Random(seed)
    ids = rng.sample(range(1000), 2 * side)
    left, right = ids[:side], ids[side:]
    pairs = [(rng.choice(left), rng.choice(right)) for _ in range(2 * side)]
    # These do not lead from left to right, and so must be ignored.
    pairs += [(rng.choice(ids), rng.choice(left)) for _ in range(side)]
    pairs += [(rng.choice(right), rng.choice(right)) for _ in range(side)]
    is_left = {node: node in left for node in ids}
    return Graph(ids, [(u, v, 1) for u, v in pairs], is_left=is_left)
