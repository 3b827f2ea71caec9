# REQUIRES: simulator
# RUN: gm-graph generate kronecker --scale 13 %t.kron.gmg
# RUN: gm-graph generate grid --scale 10 %t.grid.gmg
# RUN: %python %s %src/bench/simulate.py %build %t.kron.gmg %t.grid.gmg
"""What ranks send on a simulated cluster, which also checks each answer."""
import json
import sys

from gmtest import execute

script, build, kron, grid = sys.argv[1:]


def simulate(ranks, *words):
    command = [sys.executable, script, *words, "-n", ranks, "--build", build]
    lines = execute([*command, "--network", "fast", "--json"]).stdout
    return list(map(json.loads, lines.splitlines()))


def messages_per_round(stats):
    return stats["messages"] / stats["ranks"] / stats["supersteps"]


ROUNDS = 10
four, sixteen, many = simulate(
    "4,16,64", "pagerank", kron, "damping=0.85", "tolerance=0",
    f"max_rounds={ROUNDS}",
)
assert many["simulated"] and many["run_seconds"] > 0 and many["load_bytes"] > 0
assert many["messages"] <= 24 * 64 * ROUNDS, many
assert sixteen["output_collectives"] <= four["output_collectives"]
assert many["output_collectives"] <= four["output_collectives"]

# A strip of the grid has two neighbours, and a level one collective.
(mesh,) = simulate("16", "bfs", grid, "root=0")
assert messages_per_round(mesh) <= 3.5, mesh
assert mesh["barriers"] <= mesh["supersteps"] + 8, mesh

# Rows go through the relays too.
(rows,) = simulate("64", "triangles", kron)
assert messages_per_round(rows) <= 24, rows

# The simulator also runs asynchronous loops and one-sided access.
for words in (
    ["components", grid, "--gmc=--async"],
    ["components", grid, "--transport", "rma"],
    ["components", grid, "--gmc=-O0"],
):
    (stats,) = simulate("4", *words)
    assert stats["messages"] + stats["rma_ops"] > 0, stats
assert stats["rma_ops"] > 0
