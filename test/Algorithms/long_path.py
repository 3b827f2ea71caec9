# RUN: %python %s %S/Inputs/depth.gm %t.txt
"""A path of a million nodes overflows no stack and no level counter."""

import sys
from pathlib import Path

from gmtest import Program, Setup

SIZE = 1_000_000
source, path = sys.argv[1], Path(sys.argv[2])
path.write_text("".join(f"{n} {n + 1}\n" for n in range(SIZE - 1)))

Program(source).check(
    [path],
    ["root=0"],
    outputs={"levels": SIZE - 1, "returned": SIZE - 1, "stack": SIZE},
    setups=[Setup(2), Setup(2, 2)],
)
Program("strong_components").check([path], returns=SIZE, setups=[Setup(2)])
path.unlink()
