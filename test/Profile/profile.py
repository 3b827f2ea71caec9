# RUN: %python %s
"""A trace and a profile add up to the statistics of the same run."""

import collections
import json

import graphs
from gmtest import Program, Setup

program = Program("pagerank")
trace = program.directory / "trace.json"
ROUNDS = 7
lines = program.source.read_text().splitlines()
loop = max(i for i, line in enumerate(lines, 1) if "Foreach" in line)

for setup in [Setup(2, 3), Setup(0, 2), Setup(2)]:
    words = ["damping=0.85", "tolerance=0", f"max_rounds={ROUNDS}"]
    words += ["--trace", trace, "--profile"]
    result = program.run(setup, graphs.messy(), words)
    stats = result.stats

    events = json.loads(trace.read_text())["traceEvents"]
    names = [e["args"]["name"] for e in events if e["name"] == "thread_name"]
    assert names == [f"rank {rank}" for rank in range(stats["ranks"])]
    tracks = collections.defaultdict(list)
    for event in events:
        if event["ph"] == "X":
            tracks[event["tid"]].append(event)
    assert len(tracks) == stats["ranks"]

    def totals(counter):
        return [sum(e["args"][counter] for e in t) for t in tracks.values()]

    for counter in ("supersteps", "barriers"):
        assert max(totals(counter)) == stats[counter], counter
    for counter in ("messages", "bytes", "rma_ops"):
        assert sum(totals(counter)) == stats[counter], counter
    assert (stats["rma_ops"] > 0) == (setup.level == 0)
    for track in tracks.values():
        for event, following in zip(track, track[1:]):
            assert event["ts"] + event["dur"] <= following["ts"] + 1e-6
        assert all(e["args"]["waiting_us"] <= e["dur"] + 1 for e in track)
        runs = [e["name"] for e in track].count(f"pagerank.gm:{loop} parallel")
        assert runs >= ROUNDS, runs
    ends = [track[-1]["ts"] + track[-1]["dur"] for track in tracks.values()]
    assert max(ends) <= stats["run_seconds"] * 1e6 + 1

    header, *rows, total = (line.split() for line in result.printed)
    assert header[:3] == ["source", "runs", "seconds"]
    counters = ["supersteps", "bytes", "rma_ops"]
    assert total[-3:] == [str(stats[counter]) for counter in counters]
    row = next(row for row in rows if row[0] == f"pagerank.gm:{loop}")
    row = dict(zip(header, row))
    assert int(row["runs"]) >= ROUNDS and float(row["imbalance"]) >= 1
    assert int(row["rma_ops"]) == stats["rma_ops"]
