# RUN: %python %s %S/Inputs
"""A minimum spelled as a test and a write loses nothing between ranks."""
import sys

import graphs
import networkx
from gmtest import FEW, Program

graph = graphs.messy()
parts = networkx.connected_components(graph.simple())
least = {node: min(part) for part in parts for node in part}
program = Program(f"{sys.argv[1]}/guarded_minimum.gm")
program.check(graph, nodes={"least": least}, setups=FEW)
