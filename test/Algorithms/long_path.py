# RUN: %python %s %S/Inputs/depth.gm %t.txt
"""A path of a million nodes overflows no stack and no level counter."""

import sys
from pathlib import Path

from gmtest import Program, Setup

source, path = sys.argv[1], Path(sys.argv[2])
program = Program(source)

# Two ranks meet at every level, so their path only passes 16 bits.
for size, setup in [(70_000, Setup(2, 2)), (1_000_000, Setup(2))]:
    path.write_text("".join(f"{n} {n + 1}\n" for n in range(size - 1)))
    outputs = {"levels": size - 1, "returned": size - 1, "stack": size}
    program.check([path], ["root=0"], outputs=outputs, setups=[setup])
Program("strong_components").check([path], returns=size, setups=[Setup(2)])
path.unlink()
