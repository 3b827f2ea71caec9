#!/usr/bin/python3
"""Measures loading the Kronecker graph: time, and the largest rank's memory.

Our time ends when a program could start, with weighted rows, mirrors and
properties in place. The GAP suite's is its read time plus its build time. The
exit status is 1 if anyone loads a graph of another size.
"""

import argparse
import json
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
from inputs import Graph
from launch import CORES, Transcript, launch, mpirun
from run import describe_machine, locked, peer
from workspace import PROJECT, BenchError, Word, Workspace, execute, progress

LIMIT = 300

# Seconds, peak bytes and arcs.
Load = tuple[float, int, int]


def finished(command: list[Word], threads: int = 1) -> Transcript:
    transcript = launch(command, LIMIT, threads)
    if transcript.failed or transcript.timed_out:
        raise BenchError("\n".join([f"{command} failed:", *transcript.lines]))
    return transcript


def ours(
    program: Path, file: Path, ranks: int, threads: int = 1
) -> Callable[[], Load]:
    def load() -> Load:
        command = mpirun(ranks) + ["--bind-to", "none"] * (threads > 1)
        command += [program, file, "root=0", "--json", "--threads", threads]
        stats = json.loads(finished(command).lines[-1])["stats"]
        return stats["load_seconds"], stats["peak_rss_bytes"], stats["edges"]

    return load


def gapbs(directory: Path, file: Path, threads: int) -> Callable[[], Load]:
    def load() -> Load:
        command: list[Word] = ["time", "--format=peak %M", directory / "sssp"]
        transcript = finished([*command, "-f", file, "-n", 1], threads)
        after = transcript.words_after
        seconds = float(after("Read Time:")[0]) + float(after("Build Time:")[0])
        sizes = next(x for x in transcript.lines if x.startswith("Graph has"))
        return seconds, 1024 * int(after("peak ")[0]), int(sizes.split()[5])

    return load


def add_options(parser: argparse.ArgumentParser, a_peer: str) -> None:
    add = parser.add_argument
    add("--peer", action="append", type=peer, default=[], metavar=a_peer)
    add("--scale", type=int, default=20, help="the graph has 2^SCALE nodes")
    add("--rounds", type=int, default=3, help="launches of each contender")
    add("--cores", type=int, default=CORES, help="ranks or threads to use")
    add("--build", type=Path, default=PROJECT / "build")
    add("--cache", type=Path, help="default: BUILD/bench/cache")
    add("--lock", type=Path, help="a file to flock during each round")


def workspace_of(options: argparse.Namespace, scratch: Path) -> Workspace:
    build = options.build.resolve()
    cache = (options.cache or build / "bench" / "cache").resolve()
    return Workspace(build / "bin", build, cache, scratch)


def measure(options: argparse.Namespace, scratch: Path) -> None:
    workspace, cores = workspace_of(options, scratch), options.cores
    graph = Graph(workspace, "kron", options.scale)
    program = workspace.compile(PROJECT / "bench/programs/sssp.gm", [])
    files = {"text": graph.text(), ".gmg": graph.gmg()}
    try:
        tool = workspace.tools / "gm-graph"
        files["Parquet"] = graph.file(
            "edges.parquet",
            lambda path: execute(tool, "convert", files["text"], path),
        )
    except BenchError as error:
        progress(f"leaving Parquet out: {error}")
    arcs = np.count_nonzero(np.memmap(files["text"], "u1", "r") == ord("\n"))

    contenders = {
        (name, ranks): ours(program, file, ranks)
        for name, file in files.items()
        for ranks in sorted({1, cores, 4})
    }
    for name, file in files.items():
        contenders[f"{name}, threads", cores] = ours(program, file, 1, cores)
    if directory := dict(options.peer).get("gapbs"):
        # It tells a format by the name's end.
        (scratch / "edges.wel").symlink_to(files["text"])
        contenders["gapbs", cores] = gapbs(
            directory, scratch / "edges.wel", cores
        )

    loads: dict[tuple[str, int], list[Load]] = {key: [] for key in contenders}
    for _ in range(options.rounds):
        with locked(options.lock):
            for key, load in contenders.items():
                loads[key].append(load())
                if (found := loads[key][-1][2]) != arcs:
                    raise BenchError(f"{key} has {found} arcs, not {arcs}")

    seconds = {k: statistics.median(x[0] for x in loads[k]) for k in loads}
    peak = {key: max(load[1] for load in loads[key]) for key in loads}
    sizes = [f"{f.stat().st_size // 10**6} MB as {n}" for n, f in files.items()]
    print(f"{arcs} arcs, {' and '.join(sizes)}, on {describe_machine(cores)}\n")
    print("| Input | Ranks or threads | Seconds | Range | Peak MB |")
    print("|---|---|---|---|---|")
    for key in loads:
        times = sorted(load[0] for load in loads[key])
        print(
            f"| {key[0]} | {key[1]} | {seconds[key]:.2f} | {times[0]:.2f} to "
            f"{times[-1]:.2f} | {peak[key] / 1e6:.0f} |"
        )
    text = seconds["text", cores]
    print()
    for name in list(files)[1:]:
        print(f"text over {name}: {text / seconds[name, cores]:.2f}")
    if directory:
        print(f"text over gapbs: {text / seconds['gapbs', cores]:.2f}")
    for name in files:
        ratio = seconds[f"{name}, threads", cores] / seconds[name, cores]
        print(f"threads over ranks, {name}: {ratio:.2f}")
        ratio = peak[name, 4] / peak[name, 1]
        print(f"memory on four ranks over one, {name}: {ratio:.2f}")


def run_in_scratch(
    work: Callable[[argparse.Namespace, Path], None],
    options: argparse.Namespace,
) -> int:
    """Returns the exit status."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            work(options, Path(scratch))
    except BenchError as error:
        progress(f"error: {error}")
        return 1
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser, "gapbs=DIR")
    sys.exit(run_in_scratch(measure, parser.parse_args()))
