# RUN: %python %s
"""Messages that are many times as long as a mailbox arrive whole."""
import random

import graphs
from gmtest import Program, Setup

SIZE = 200000
order = list(range(SIZE))
random.Random(1).shuffle(order)
program = Program("list_ranking")
path = program.directory / "list.csv"
graphs.write_csv(path, zip(order[1:], order))
program.check(
    [path], nodes={"position": {node: i for i, node in enumerate(order)}},
    no_rma=True,
    setups=[Setup(2, 3, transport="rma"), Setup(2, 2, True, transport="rma")],
)
program.fails(
    [path], [], "--transport: expected messages or rma, found 'pigeon'",
    setups=[Setup(2, 2, transport="pigeon")],
)
