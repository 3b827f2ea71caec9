"""Small graphs, most of them degenerate, with the columns that kernels read."""

import dataclasses
import random

from graphs import write_csv
from topology import Topology

NODE_COLUMNS = ("val", "key", "mark", "link", "perm", "opt")
EDGE_COLUMNS = ("len", "tilt", "real")


def skewed(rng, size):
    def node():
        return int(size * rng.random() ** 2)

    pairs = [(node(), node()) for _ in range(3 * size)]
    return pairs + rng.sample(pairs, 5) + [(v, u) for u, v in pairs[:8]]


def both_ways(pairs):
    return sorted({p for u, v in pairs if u != v for p in ((u, v), (v, u))})


def sparse(rng, size):
    return [(rng.randrange(size), rng.randrange(size)) for _ in range(size)]


def grid(rng, size):
    pairs = [(n, n + step) for step in (1, 12) for n in range(size - step)]
    return both_ways(rng.sample(pairs, len(pairs) * 3 // 4))


def star(rng, size):
    return [(0, n) for n in range(size)] + [(n, 0) for n in range(1, size, 2)]


def path(rng, size):
    return [(n, n + 1) for n in range(size - 1)] + [(size - 2, 1)]


def dense(rng, size):
    return [(rng.randrange(size), rng.randrange(size)) for _ in range(5 * size)]


# The sizes lie on both sides of 64, the width of a bitmap's word.
SHAPES = {
    "skewed": (skewed, 24),
    "simple": (lambda rng, size: both_ways(skewed(rng, size)), 18),
    "grid": (grid, 140),
    "sparse": (sparse, 70),
    "star": (star, 66),
    "path": (path, 33),
    "dense": (dense, 6),
    "pair": (lambda rng, size: [(0, 1), (0, 1)], 2),
    "loop": (lambda rng, size: [(0, 0)], 1),
    "edgeless": (lambda rng, size: [], 3),
    "empty": (lambda rng, size: [], 0),
}


@dataclasses.dataclass
class Sample:
    name: str
    ids: list
    edges: list
    arguments: dict  # Nodes in them are positions.
    answers: dict = dataclasses.field(default_factory=dict)  # By kernel.

    def topology(self):
        return Topology(len(self.ids), self.edges)

    def keeping(self, rows):
        """The same nodes with some of the edges."""
        arguments = dict(self.arguments)
        for name in EDGE_COLUMNS:
            arguments[name] = [arguments[name][row] for row in rows]
        edges = [self.edges[row] for row in rows]
        return Sample(self.name, self.ids, edges, arguments)

    def write(self, directory):
        """Writes the files, and returns the words that name them."""
        ids, values = self.ids, dict(self.arguments)
        for name in ("link", "perm", "opt"):
            values[name] = ["" if n is None else ids[n] for n in values[name]]
        values["mark"] = [str(flag).lower() for flag in values["mark"]]
        ends = [[ids[edge[end]] for edge in self.edges] for end in (0, 1)]
        edges, nodes = directory / "edges.csv", directory / "nodes.csv"
        write_csv(
            edges,
            [
                ("source", "target", *EDGE_COLUMNS, "weight"),
                *zip(*ends, *(values[name] for name in (*EDGE_COLUMNS, "len"))),
            ],
        )
        write_csv(
            nodes,
            [
                ("id", *NODE_COLUMNS),
                *zip(ids, *(values[name] for name in NODE_COLUMNS)),
            ],
        )
        return [edges, "--nodes", nodes]


def make_sample(name, seed):
    rng = random.Random(seed)
    shape, size = SHAPES[name]
    nodes = range(size)
    order = rng.sample(nodes, size) if rng.random() < 0.7 else nodes
    edges = [(order[u], order[v]) for u, v in shape(rng, size)]
    rng.shuffle(edges)

    longest = rng.choice([2, 10, 10, 300])
    lengths = [rng.randrange(longest) for _ in edges]
    # Lengths that differ by a potential have no negative cycle.
    height = [rng.randrange(12) for _ in nodes]
    tilt = [w + height[u] - height[v] for w, (u, v) in zip(lengths, edges)]
    # A forest with a star, long chains, and roots that point to themselves.
    link = [0] * size
    for n in nodes:
        parent = rng.choice(
            [0, max(n - 1, 0), max(n - 1, 0), rng.randint(0, n)]
        )
        link[order[n]] = order[parent]
    return Sample(
        name,
        sorted(rng.sample(range(4 * size), size)),
        edges,
        {
            "root": order[0] if size else None,
            "limit": rng.randint(1, 4),
            "val": [rng.randrange(20) for _ in nodes],
            "key": rng.sample(range(1, 2 * size + 1), size),
            "mark": [rng.random() < 0.5 for _ in nodes],
            "link": link,
            "perm": rng.sample(nodes, size),
            "opt": [
                rng.choice([None, *rng.choices(nodes, k=2)]) for _ in nodes
            ],
            "len": lengths,
            "tilt": tilt,
            "real": [w / 8 for w in rng.choice([lengths, lengths, tilt])],
        },
    )
