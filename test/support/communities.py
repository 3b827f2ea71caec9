"""Judges the communities that a program finds, by NetworkX and igraph."""

import collections
import math
import random

import igraph
import networkx
from gmtest import SOME


def groups_of(labels):
    groups = collections.defaultdict(list)
    for node, label in labels.items():
        groups[label].append(node)
    return groups


def judge(program, graph, summed, arguments=(), resolution=1):
    """`summed` is `graph` for NetworkX, undirected and with summed weights."""
    arguments = [*arguments, f"resolution={resolution}"]
    result = program.agree(graph, arguments, setups=SOME)
    groups = groups_of(result.column("community"))
    assert all(label == min(nodes) for label, nodes in groups.items())
    quality = networkx.community.modularity(
        summed, groups.values(), resolution=resolution
    )
    assert math.isclose(result.values["return"], quality, abs_tol=1e-9)

    random.seed(1)
    peer = igraph.Graph.from_networkx(summed)
    if program.source.stem == "leiden":
        parts = map(summed.subgraph, groups.values())
        assert all(map(networkx.is_connected, parts))
        theirs = peer.community_leiden("modularity", "weight", resolution)
    else:
        theirs = peer.community_multilevel("weight", resolution=resolution)
    parts = groups_of(dict(zip(summed, theirs.membership))).values()
    target = networkx.community.modularity(summed, parts, resolution=resolution)
    print(f"{program.source.stem}: {quality:.4f}, igraph: {target:.4f}")
    assert quality > target - 0.01
