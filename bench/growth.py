#!/usr/bin/python3
"""Measures time and memory per arc on a uniform graph, and on a larger one.

The graphs are too large for the reference solvers, so each answer is checked by
what must hold of it. Ranks must sum to 1. For distances, a second program
counts the nodes whose distance is not the best offer of their neighbours.

As a control, NumPy reads one value per node in random order, which shows what
the caches alone make of the larger size.
"""

import argparse
import json
import sys
import tempfile
import timeit
from pathlib import Path
from typing import Any

import kernels
import numpy as np
from contenders import read_column
from launch import CORES, launch, mpirun
from report import figure, table
from run import describe_machine
from workspace import PROJECT, BenchError, Word, Workspace, cached, progress

LIMIT = 900
READS = 1 << 24


def run(*command: Word) -> Any:
    transcript = launch(command, LIMIT)
    if transcript.failed or transcript.timed_out:
        raise BenchError("\n".join([f"{command} failed:", *transcript.lines]))
    return json.loads(transcript.lines[-1]) if "--json" in command else None


def random_read_seconds(nodes: int) -> float:
    values = np.ones(nodes)
    places = np.random.default_rng(0).integers(nodes, size=READS)
    read = np.empty(READS)
    times = timeit.repeat(
        lambda: values.take(places, out=read, mode="wrap"), number=1, repeat=5
    )
    return min(times) / READS


def measure(workspace: Workspace, nodes: int, cores: int) -> dict[str, float]:
    """Nanoseconds and bytes per arc."""
    ranks, answer = mpirun(cores), workspace.scratch / "answer.csv"
    generate = [*ranks, workspace.tools / "gm-graph", "generate", "uniform"]
    graph = cached(
        workspace.cache / f"uniform-{nodes}.gmg",
        lambda path: run(*generate, "--nodes", nodes, path),
    )
    figures = {}
    for kernel in (kernels.SSSP, kernels.PAGERANK):
        stats = run(
            *ranks, workspace.compile(kernel.source, ()), graph, "--json",
            *(word.format(root=0) for word in kernel.arguments),
            "--repeat", 3 if kernel == kernels.SSSP else 1, "--output", answer,
        )["stats"]
        if kernel == kernels.SSSP:
            checker = workspace.compile(kernels.PROGRAMS / "flaws.gm", ())
            options = ["--nodes", str(answer), "root=0", "--json"]
            is_right = run(*ranks, checker, graph, *options)["return"] == 0
        else:
            is_right = bool(np.isclose(read_column(answer, "score").sum(), 1))
        if not is_right:
            raise BenchError(f"{kernel.name} is wrong on {nodes} nodes")
        arcs = figures["Arcs"] = stats["edges"]
        for what, value in {
            "load, ns": 1e9 * stats["load_seconds"],
            "run, ns": 1e9 * stats["run_seconds"],
            "peak bytes": cores * stats["peak_rss_bytes"],
        }.items():
            figures[f"{kernel.name} {what}"] = value / arcs
    figures["control: random read, ns"] = 1e9 * random_read_seconds(nodes)
    return figures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--scale", type=int, default=20, help="the smaller has 2^SCALE nodes")
    add("--factor", type=int, default=10, help="how much larger the other is")
    add("--cores", type=int, default=CORES, help="ranks to use")
    add("--build", type=Path, default=PROJECT / "build")
    add("--cache", type=Path, help="default: BUILD/bench/cache")
    options = parser.parse_args()
    build = options.build.resolve()
    cache = (options.cache or build / "bench" / "cache").resolve()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            workspace = Workspace(build / "bin", build, cache, Path(scratch))
            small, large = (
                measure(workspace, factor << options.scale, options.cores)
                for factor in (1, options.factor)
            )
    except BenchError as error:
        progress(f"error: {error}")
        return 1
    print(f"Per arc, on {describe_machine(options.cores)}.\n")
    print(table(["", "Usual", "Larger", "Ratio"], (
        [key, *map(figure, (small[key], large[key], large[key] / small[key]))]
        for key in small
    )))
    return 0


if __name__ == "__main__":
    sys.exit(main())
