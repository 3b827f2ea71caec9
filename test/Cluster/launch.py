# RUN: %python %s
"""--threads auto, packed inputs on many ranks, and the parallel partitioner."""
import gzip
import json
import os

import graphs
import networkx
from gmtest import SUPPORT, Program, Setup, execute

program = Program("components")
executable = program.executable(2)
graph = graphs.geometric()
files = graph.write(program.directory)


def threads_of(*launcher):
    command = ["env", "-u", "OMP_NUM_THREADS", *launcher, executable, *files]
    return json.loads(execute([*command, "--json"]).stdout)["stats"]["threads"]


cores = sorted(os.sched_getaffinity(0))[:2]
pinned = ["taskset", "-c", ",".join(map(str, cores))]
assert threads_of(*pinned) == len(cores)
assert threads_of(*pinned, "env", "OMP_NUM_THREADS=1") == 1
assert threads_of("taskset", "-c", cores[0]) == 1
assert threads_of(*pinned, SUPPORT / "launch", "-n", 2) == 1

# Rank 0 deals the text in pieces of 256 KiB. A field spans several.
NODES = 60_000
rows = [f"n{n},n{n // 3 * 3},{n * 7919 % 10007}\n" for n in range(NODES)]
rows[NODES // 2] = 'n30000,n30000,"' + "a,b,c\n" * 200_000 + '"\n'
packed = program.directory / "edges.csv.gz"
text = "source,target,note\n" + "".join(rows)
packed.write_bytes(gzip.compress(text.encode()))
setups = [Setup(2, 4), Setup(2, 3, threads=2)]
for setup in setups:
    result = program.run(setup, [packed])
    assert result.stats["edges"] == NODES
    assert len(set(result.column("component").values())) == NODES // 3
packed.write_bytes(packed.read_bytes()[:-50_000])
program.fails([packed], [], "it was cut short", setups=setups)

if "without PT-Scotch" not in execute(
    ["gm-graph", "info", files[0], "--partition", "scotch", "--parts", 2], None
).stderr:
    parts = networkx.connected_components(graph.simple())
    least = {node: min(part) for part in parts for node in part}
    scotch = [Setup(2, 3, partition="scotch")]
    program.check(graph, nodes={"component": least}, setups=scotch)

    def rate(method, *settings):
        done = execute([
            SUPPORT / "launch", "-n", 3, "env", *settings, "gm-graph", "info",
            files[0], "--partition", method, "--parts", 4, "--json",
        ])
        return json.loads(done.stdout)["partition"], done.stderr

    found, _ = rate("scotch")
    assert found["cut_edges"] < rate("random")[0]["cut_edges"] / 3, found
    instead, warning = rate("metis", "GM_RANK_MEMORY=1000")
    assert instead == found and "too large for METIS" in warning
