# UNSUPPORTED: sanitized
# RUN: %python %s %S/Inputs
"""A map of a million keys, and a column of as many texts, are spread."""
import sys
from pathlib import Path

from gmtest import Program, Setup

NODES = 10**6
sizes, names = (Program(Path(sys.argv[1], n)) for n in ("sizes.gm", "names.gm"))
edges, nodes = sizes.directory / "edges.txt", sizes.directory / "nodes.csv"
edges.write_text("".join(f"{n} {n + 1}\n" for n in range(NODES)))
nodes.write_text("id,key,name\n" + "".join(
    f"{n},{n % NODES * 7919},the long name of the town with number {n}\n"
    for n in range(NODES + 1)
))

for program, arguments, values in [
    (sizes, [], {"return": 2, "keys": NODES}),
    (names, ["wanted=the long name of the town with number 7"], {"return": 1}),
]:
    one, eight = (
        program.run(Setup(2, ranks), [edges, "--nodes", nodes], arguments, [])
        for ranks in (1, 8)
    )
    assert values.items() <= one.values.items() & eight.values.items()
    peaks = [result.stats["peak_rss_bytes"] for result in (one, eight)]
    print(program.source.name, peaks)
    assert peaks[1] <= 0.4 * peaks[0], peaks
