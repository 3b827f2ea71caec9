# RUN: %python %s %S/Inputs/contention.gm
"""A reduction with a payload never undoes one without."""

import sys

import graphs
from gmtest import Program, Setup

graph = graphs.Graph(range(60), [(1, 0, 0)])
setups = [Setup(0, 2, tcp, "cyclic") for tcp in (False, True)]
best = dict.fromkeys(graph.nodes, 1)
Program(sys.argv[1]).check(graph, nodes={"best": best}, setups=setups)
