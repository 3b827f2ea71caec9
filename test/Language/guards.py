# RUN: %python %s %S/Inputs/guards.gm
"""What may stop the run stays under its guard, and is not dropped."""
import sys

from gmtest import Program, Setup
from graphs import Graph

SETUPS = [Setup(0), Setup(2), Setup(1, 3), Setup(2, 3)]
program = Program(sys.argv[1])
# The root comes last, so that a search can end before it.
ring = Graph([1, 2, 3, 4], [(4, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1)])

for which in range(4):
    program.check(
        ring,
        ["root=4", f"which={which}"],
        setups=SETUPS,
        nodes={
            "hops": {4: 0, 1: 1, 2: 2, 3: 3},
            "note": {4: 0, 1: 2, 2: 2, 3: 2},
        },
    )

for which, message in {
    4: "guards.gm:14:",
    5: "guards.gm:15:",
    6: "division by zero",
    7: "guards.gm:17:",
    8: "the program's own message",
}.items():
    program.fails(ring, ["root=4", f"which={which}"], message, setups=SETUPS)
