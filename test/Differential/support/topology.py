"""The evaluator's graphs, and those that a program derives from them."""

import dataclasses

from memory import combine

DERIVATIONS = ("Filter", "Simple", "Undirected", "Contract")


class Topology:
    """Rows of (neighbour, edge) in the order that `For` takes them."""

    def __init__(self, size, edges):
        self.nodes, self.edges = range(size), edges
        self.pairs = set(edges)
        self.out = [[] for _ in self.nodes]
        self.into = [[] for _ in self.nodes]
        for edge, (u, v) in enumerate(edges):
            self.out[u].append((v, edge))
            self.into[v].append((u, edge))
        for row in self.out + self.into:
            row.sort()


@dataclasses.dataclass(eq=False)
class Derived:
    """`nodes` and `edges` list the images of those of the loaded graph. The
    first image of an edge is the one in its own direction."""

    graph: Topology
    nodes: list
    edges: list

    @staticmethod
    def whole(graph):
        images = [[edge] for edge in range(len(graph.edges))]
        return Derived(graph, [[node] for node in graph.nodes], images)

    def derive(self, kind, nodes=None, edges=None):
        def label(node):
            if kind == "Contract":
                return nodes[node]
            return node if nodes is None or nodes[node] else None

        labels = list(map(label, self.graph.nodes))
        number = {x: i for i, x in enumerate(sorted(set(labels) - {None}))}

        def arcs(edge):
            u, v = (number.get(labels[end]) for end in self.graph.edges[edge])
            if None in (u, v) or (edges is not None and not edges[edge]):
                return []
            if kind == "Filter":
                return [(u, v, edge)]
            if u == v and kind != "Contract":
                return []
            return [(u, v, 0), (v, u, 0)][: 1 + (kind == "Undirected")]

        every = {a for edge in range(len(self.graph.edges)) for a in arcs(edge)}
        place = {arc: i for i, arc in enumerate(sorted(every))}
        return Derived(
            Topology(len(number), [arc[:2] for arc in place]),
            [
                [number[labels[n]] for n in images if labels[n] is not None]
                for images in self.nodes
            ],
            [
                [place[arc] for edge in images for arc in arcs(edge)]
                for images in self.edges
            ],
        )

    def transfer(self, operator, kind, to, source, goes_down):
        family, scalar = kind
        every = self.nodes if family == "N_P" else self.edges
        for element, images in enumerate(every):
            for image in images if goes_down else images[:1]:
                at, of = (image, element) if goes_down else (element, image)
                to[at] = (
                    source[of]
                    if operator == "="
                    else combine(operator, scalar, to[at], source[of])
                )
