#!/usr/bin/python3
"""Studies of a simulated cluster. Each prints a table, and checks each answer.

Every run is kept in the output directory, and is not made again until that is
emptied. cluster.png there plots the curves.
"""

import argparse
import dataclasses
import json
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import kernels
from inputs import Graph
from kernels import Kernel
from launch import launch, mpirun
from plot import plot_curves
from report import figure, table
from simulate import Job, Stats
from simulator import NETWORKS, Link, Network
from workspace import PROJECT, BenchError, Workspace, cached, execute, progress

BFS, SSSP, PAGERANK, COMPONENTS = kernels.LIBRARY[:4]
CLUSTERING = kernels.Kernel(
    kernels.PROGRAMS / "clustering.gm", "clustering", "coefficient"
)
KERNELS = [BFS, SSSP, PAGERANK, COMPONENTS, CLUSTERING]
RANKS = [1, 4, 16, 64, 256]


@dataclasses.dataclass
class Lab:
    workspace: Workspace
    output: Path
    scale: int  # Of the largest graph.
    kernels: list[Kernel]
    jobs: dict[str, Job] = dataclasses.field(default_factory=dict)

    def job(
        self, kernel: Kernel, graph: str, scale: int, mode: str = ""
    ) -> Job:
        key = f"{kernel.name}-{graph}-{scale}{mode}"
        if key not in self.jobs:
            file, root = Graph(self.workspace, graph, scale).generated()
            words = [word.format(root=root) for word in kernel.arguments]
            # A short run would mostly time the first touch of its buffers.
            words += ["--repeat", "3"] * (kernel in (BFS, SSSP, COMPONENTS))
            # A job holds its answer, so only the last is kept.
            self.jobs = {key: Job(
                self.workspace, kernel.source,
                [file, *words, *["--transport", "rma"] * (mode == "rma")],
                ["--async"] * (mode == "async"),
            )}
        return self.jobs[key]

    def simulate(
        self, kernel: Kernel, scale: int, ranks: int, graph: str = "kron",
        network: str = "fast", mode: str = "",
    ) -> Stats:
        name = f"{kernel.name}-{graph}-{scale}-{ranks}-{network}{mode}"

        def make(path: Path) -> None:
            job = self.job(kernel, graph, scale, mode)
            stats = job.simulate(ranks, NETWORKS[network])
            progress(f"{name}: {figure(1000 * stats['run_seconds'])} ms")
            path.write_text(json.dumps({"simulated": True, **stats}))

        return dict(json.loads(
            cached(self.output / f"{name}.json", make).read_text()
        ))


def curves(lab: Lab) -> str:
    """Strong and weak scaling on kron, in milliseconds."""
    panels: dict[str, dict[str, list[float]]] = {"strong": {}, "weak": {}}
    for kernel in lab.kernels:
        for kind, panel in panels.items():
            panel[kernel.name] = [
                1000 * lab.simulate(
                    kernel,
                    lab.scale - (kind == "weak") * (
                        RANKS[-1].bit_length() - ranks.bit_length()
                    ),
                    ranks,
                )["run_seconds"]
                for ranks in RANKS
            ]
    plot_curves(panels, RANKS, lab.output / "cluster.png")
    return table(["Ranks", *map(str, RANKS)], [
        [f"{name}, {kind}", *map(figure, times)]
        for kind, panel in panels.items()
        for name, times in panel.items()
    ])


def counts(lab: Lab) -> str:
    """What each of 1,024 ranks sends, on kron of a sixteenth the size."""
    rows = []
    for kernel in lab.kernels:
        stats = lab.simulate(kernel, lab.scale - 4, 1024)
        rows.append([
            kernel.name, str(stats["supersteps"]), str(stats["barriers"]),
            figure(stats["messages"] / 1024 / stats["supersteps"]),
            figure(stats["bytes"] / 1024 / 1e3),
            figure(1000 * stats["run_seconds"]),
        ])
    return table(["Kernel", "Supersteps", "Collectives",
                  "Messages per superstep", "kB", "ms"], rows)


def modes(lab: Lab) -> str:
    """Rounds of messages, --async and --transport rma on 64 ranks, in ms."""
    rows = []
    for kernel in (SSSP, COMPONENTS, PAGERANK):
        for graph in ("kron", "road") if kernel in lab.kernels else ():
            cells = [
                "" if (kernel, mode) == (PAGERANK, "async") else figure(
                    1000 * lab.simulate(
                        kernel, lab.scale - 4, 64, graph, network, mode
                    )["run_seconds"]
                )
                for network in NETWORKS
                for mode in ("", "async", "rma")
            ]
            rows.append([f"{kernel.name}, {graph}", *cells])
    return table(["Kernel, graph", *(
        f"{network}: {mode}"
        for network in NETWORKS
        for mode in ("rounds", "async", "rma")
    )], rows)


def measure_loopback(workspace: Workspace) -> Network:
    """TCP within this host, whose whole cost falls on the two cores."""
    command = [*mpirun(2, tcp=True), workspace.baseline("ping-pong")]
    (_, short), (size, long) = (
        map(float, line.split()) for line in launch(command, 60).lines
    )
    link = Link(1e-7, size / (long - short))
    progress(f"{1e6 * short:.1f} us, {link.bytes_per_second / 1e9:.1f} GB/s")
    return Network(link, short / 2, within_host=link)


def calibration(lab: Lab) -> str:
    """Two real ranks over TCP on loopback, beside two simulated ones, in ms."""
    network, rows = measure_loopback(lab.workspace), []
    for kernel in (each for each in KERNELS[:4] if each in lab.kernels):
        for graph in ("kron", "road"):
            job = lab.job(kernel, graph, lab.scale - 2)
            pairs = [
                (job.run_really(2, tcp=True)["run_seconds"],
                 job.simulate(2, network)["run_seconds"])
                for _ in range(3)
            ]
            real = statistics.median(pair[0] for pair in pairs)
            simulated = statistics.median(pair[1] for pair in pairs)
            rows.append([
                f"{kernel.name}, {graph}", figure(1000 * real),
                figure(1000 * simulated), f"{simulated / real - 1:+.0%}",
            ])
    return table(["Kernel, graph", "Real", "Simulated", "Error"], rows)


STUDIES: dict[str, Callable[[Lab], str]] = {
    study.__name__: study for study in (calibration, curves, counts, modes)
}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{n:14}{s.__doc__}" for n, s in STUDIES.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("study", nargs="+", choices=STUDIES)
    add("-k", "--kernel", action="append", choices=[k.name for k in KERNELS])
    add("--scale", type=int, default=22, help="the largest has 2^SCALE nodes")
    add("--build", type=Path, default=PROJECT / "build")
    add("--cache", type=Path, help="default: BUILD/bench/cache")
    add("--output", type=Path, help="default: BUILD/bench/cluster")
    options = parser.parse_args()
    build = options.build.resolve()
    cache = (options.cache or build / "bench" / "cache").resolve()
    try:
        execute("cmake", "--build", build, "--target", "gm_runtime_simulated")
        with tempfile.TemporaryDirectory() as scratch:
            lab = Lab(
                Workspace(build / "bin", build, cache, Path(scratch)),
                options.output or build / "bench" / "cluster", options.scale,
                [k for k in KERNELS if k.name in (options.kernel or [k.name])],
            )
            for study in map(STUDIES.__getitem__, options.study):
                print(f"Simulated. {study.__doc__}\n\n{study(lab)}", flush=True)
    except BenchError as error:
        progress(f"error: {error}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
