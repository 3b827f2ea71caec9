# REQUIRES: shared-data
# RUN: %python %s %data/graphalytics
"""The six kernels of LDBC Graphalytics, against its expected outputs."""

import math
import sys
from pathlib import Path

from gmtest import FEW, Program, parse_cell

UNREACHED = {"9223372036854775807": math.inf, "Infinity": math.inf}
KERNELS = [
    ("BFS", "bfs", "hops", "root={root}"),
    ("SSSP", "sssp", "dist", "root={root}"),
    ("WCC", "components", "component", ""),
    ("PR", "pagerank", "rank", "damping=0.85 tolerance=0 max_rounds=2"),
    ("CDLP", "label_propagation", "label", "max_rounds=2"),
    ("LCC", "local_clustering", "coefficient", ""),
]

for kernel, name, column, arguments in KERNELS:
    program = Program(name)
    for kind, root, flags in [
        ("directed", 1, []),
        ("undirected", 2, ["--undirected"]),
    ]:
        stem = f"{sys.argv[1]}/example-{kind}"
        lines = Path(f"{stem}-{kernel}").read_text().splitlines()
        expected = {
            int(node): UNREACHED.get(text, parse_cell(text))
            for node, text in map(str.split, lines)
        }
        program.check(
            [f"{stem}.e", *flags],
            arguments.format(root=root).split(),
            nodes={column: expected},
            setups=FEW,
        )
