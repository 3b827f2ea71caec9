#!/usr/bin/python3
"""Times a data frame's way to PageRank and back, beside igraph and NetworKit.

The rows are the arcs of the Kronecker graph, shuffled. Each launch is a new
process, and ours has an empty cache, so it also starts MPI and compiles. The
exit status is 1 if the answers differ.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from inputs import Graph
from loading import add_options, finished, run_in_scratch, workspace_of
from run import describe_machine, locked
from workspace import PROJECT, BenchError, Word

SCRIPT = PROJECT / "bench" / "baselines" / "from_frame.py"


def write_edges(graph: Graph, path: Path) -> int:
    sources, targets, _ = graph.edges()
    dense = np.cumsum(graph.degrees() > 0) - 1
    order = np.random.default_rng(1).permutation(len(sources))
    np.save(path, [dense[sources[order]], dense[targets[order]]])
    return len(order)


def measure(options: argparse.Namespace, scratch: Path) -> None:
    workspace = workspace_of(options, scratch)
    edges = scratch / "edges.npy"
    count = write_edges(Graph(workspace, "kron", options.scale), edges)
    pythons: dict[str, Word] = {"gm": sys.executable, "igraph": sys.executable}
    if directory := dict(options.peer).get("networkit"):
        pythons["networkit"] = directory / "bin" / "python"

    times: dict[str, list[float]] = {engine: [] for engine in pythons}
    for _ in range(options.rounds):
        with locked(options.lock):
            for engine, python in pythons.items():
                settings = [
                    f"PYTHONPATH={workspace.build / 'python'}",
                    f"GM_CACHE={tempfile.mkdtemp(dir=scratch)}",
                ]
                ranks = scratch / f"{engine}.npy"
                words: list[Word] = [python, "-s", SCRIPT, engine, edges, ranks]
                done = finished(["env", *settings, *words], options.cores)
                times[engine].append(float(done.words_after("seconds ")[0]))
                error = np.abs(np.load(ranks) - np.load(scratch / "gm.npy"))
                if error.sum() > 1e-6:
                    raise BenchError(f"{engine} differs by {error.sum()}")

    print(f"{count} rows, on {describe_machine(options.cores)}\n")
    print("| Engine | Seconds | Range | Ours over it |\n|---|---|---|---|")
    for engine, own in times.items():
        middle = statistics.median(own)
        print(
            f"| {engine} | {middle:.2f} | {min(own):.2f} to {max(own):.2f} | "
            f"{statistics.median(times['gm']) / middle:.2f} |"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser, "networkit=DIR")
    sys.exit(run_in_scratch(measure, parser.parse_args()))
