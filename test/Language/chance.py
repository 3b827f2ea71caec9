# RUN: %python %s %S/Inputs
"""The random built-ins depend on the seed, and not on ranks or passes."""
import statistics
import sys

import graphs
from gmtest import FEW, Program

graph = graphs.messy()
program = Program(f"{sys.argv[1]}/chance.gm")
result = program.agree(graph, ["--seed", 5], setups=FEW)

assert result.values["picked"] in graph.nodes
uniform = list(result.column("uniform").values())
assert len(set(uniform)) == len(uniform) and all(0 <= x < 1 for x in uniform)
assert 0.35 < statistics.mean(uniform) < 0.65
assert set(result.column("die").values()) == set(range(6))
for node, row in graph.neighbours().items():
    assert result.column("next")[node] in (row or [None])

other = program.run(FEW[0], graph, ["--seed", 6])
assert other.column("uniform") != result.column("uniform")
