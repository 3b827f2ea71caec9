# RUN: %python %s %S/Inputs
"""A failure at run time names its line once, on any number of ranks."""
import sys

from gmtest import Program, Setup

program = Program(f"{sys.argv[1]}/failures.gm")
for which, message in enumerate(
    [f"failures.gm:{line}:" for line in range(4, 8)] + ["hub 30"]
):
    program.fails(
        [f"{sys.argv[1]}/small.csv"],
        [f"which={which}"],
        message,
        setups=[Setup(0), Setup(2, 3)],
    )
