# RUN: %python %s
import random

import graphs
from gmtest import FEW, Program

program = Program("list_ranking")
ids = random.Random(1).sample(range(10**6), 400)

# Lists of 1, 2, 129 and 268 nodes.
lists = [ids[:1], ids[1:3], ids[3:132], ids[132:]]
edges = [(u, v, 1) for nodes in lists for v, u in zip(nodes, nodes[1:])]
position = {n: place for nodes in lists for place, n in enumerate(nodes)}
program.check(
    graphs.Graph(ids, edges), nodes={"position": position}, no_rma=True
)

# A heap, where many nodes ask the same one.
edges = [(ids[i], ids[(i - 1) // 2], 1) for i in range(1, len(ids))]
depth = {n: (i + 1).bit_length() - 1 for i, n in enumerate(ids)}
program.check(graphs.Graph(ids, edges), nodes={"position": depth}, setups=FEW)

ring = graphs.Graph(ids[:8], [(ids[i], ids[i - 1 & 7], 1) for i in range(8)])
program.fails(ring, [], "the edges form a cycle")
