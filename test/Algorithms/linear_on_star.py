# RUN: %python %s
"""A star of 200,000 leaves has 4 * 10^10 pairs of neighbours, which no run
could go through before its time-out."""

import graphs
from gmtest import Program, Setup

SIZE = 200_000
SETUPS = [Setup(2), Setup(2, 2)]
star = graphs.Graph(range(SIZE + 1), [(0, n + 1, 1) for n in range(SIZE)])
zeros = dict.fromkeys(star.nodes, 0)

clustering = Program("local_clustering")
file = star.write(clustering.directory)
clustering.check(file, nodes={"coefficient": zeros}, setups=SETUPS)
Program("jaccard").check(file, edges=star.edge_rows(min), setups=SETUPS)
best = [[n, 1, 1 + (n == 1), 1] for n in range(1, SIZE + 1)]
Program("most_similar").check(file, ["k=1"], table=best, setups=SETUPS)
