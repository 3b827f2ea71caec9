# RUN: %python %s
"""Louvain, Leiden and modularity."""

import communities
import graphs
import networkx
from gmtest import SOME, Program

messy = graphs.messy()
pairs = networkx.karate_club_graph().edges
karate = graphs.Graph(range(34), [(u, v, 1) for u, v in pairs])
for program in map(Program, ("louvain", "leiden")):
    communities.judge(program, karate, karate.summed(directed=False))
    communities.judge(program, messy, messy.summed(False, False), resolution=2)
    weighted = messy.summed(directed=False)
    communities.judge(program, messy, weighted, ["weight=weight"])
    alone = {"community": {1: 1, 2: 2}}
    for edges in ([], [(1, 2, 0)]):
        program.check(
            graphs.Graph([1, 2], edges),
            ["weight=weight"],
            returns=0,
            nodes=alone,
            setups=SOME,
        )

labels = {node: messy.nodes[node % 4] for node in messy.nodes}
groups = communities.groups_of(labels).values()
Program("modularity").check(
    messy.with_columns(community=labels),
    ["weight=weight"],
    returns=networkx.community.modularity(weighted, groups),
    setups=SOME,
)
