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
