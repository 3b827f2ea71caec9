# RUN: %python %s %S/Inputs
"""Spread maps and strings give the answers of plain Python."""
import collections
import sys
from pathlib import Path

import graphs
from gmtest import FEW, Program, Setup, execute

SETUPS = [*FEW, Setup(2, 5, partition="random", threads=2, grid=True)]
graph = graphs.messy()
key = {node: node % 11 for node in graph.nodes}
name = {node: f"town {node % 7}" for node in graph.nodes}
graph = graph.with_columns(key=key, name=name)
rows = graph.neighbours()

counts = collections.Counter(key.values())
Program(Path(sys.argv[1], "sizes.gm")).check(
    graph, setups=SETUPS, returns=max(counts.values()),
    outputs={"keys": len(counts)},
    nodes={"size": {node: counts[key[node]] for node in key}}, no_rma=True,
)

source = Path(sys.argv[1], "names.gm")
names = Program(source)
expected = {
    "last": {n: name[row[-1]] if row else None for n, row in rows.items()},
    "alike": {n: sum(name[m] == name[n] for m in rows[n]) for n in rows},
}
names.check(
    graph, ["wanted=town 5"], setups=SETUPS, nodes=expected,
    returns=sum(text in ("town 3", "town 5") for text in name.values()),
    outputs={"letters": sum(map(len, name.values()))},
)

# One that looks into a neighbour's name needs them all, and says so.
nosy = names.directory / "nosy.gm"
nosy.write_text(
    source.read_text().replace("== n.known", ".Contains(n.known)")
)
Program(nosy).check(graph, ["wanted=x"], setups=SETUPS[2:], nodes=expected)
for path in (source, nosy):
    explained = execute(["gmc", path, "--explain", "-fsyntax-only"]).stdout
    assert ("all texts of the input" in explained) == (path == nosy), explained
