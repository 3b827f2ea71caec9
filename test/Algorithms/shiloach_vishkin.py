# RUN: %python %s
import random

import graphs
import networkx
from gmtest import FEW, Program, Setup

program = Program("shiloach_vishkin")


def check(graph, **options):
    parts = list(networkx.connected_components(graph.simple()))
    component = {n: min(part) for part in parts for n in part}
    program.check(
        graph, returns=len(parts), nodes={"component": component}, no_rma=True,
        **options,
    )


check(graphs.messy())

# Two long paths in shuffled order, whose trees grow deep before they merge.
ids = random.Random(1).sample(range(2000), 2000)
edges = [(u, v, 1) for u, v in zip(ids, ids[1:]) if v != ids[700]]
paths = graphs.Graph(ids, edges)
check(paths, setups=FEW)

# Spreading labels would take a round for each of 1,300 hops.
assert program.run(Setup(2, 2), paths).stats["supersteps"] < 300

# In id order, whole blocks of a rank's nodes point to its own or to one root.
# The nodes between the paths point nowhere else.
edges = [(u, u + 2, 1) for u in range(1, 4000, 2)]
edges += [(u, u + 1, 1) for u in range(4100, 7000) if u % 1500]
ordered = graphs.Graph(range(7001), edges)
check(ordered, setups=[Setup(2, 2), Setup(2, 3, large=True), Setup(2, 5)])
