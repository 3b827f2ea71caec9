#!/usr/bin/python3
"""Measures compiled programs beside their peers, and checks every answer.

Graphs, reference answers and executables are made once and kept. Each suite
leaves SUITE.json in the output directory; report.md and plot.png there cover
all the suites that it holds. The exit status is 1 if an answer was wrong.
"""

import argparse
import contextlib
import dataclasses
import fcntl
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from contenders import Compiled
from inputs import NAMES, Graph
from launch import CORES
from measure import measure
from plot import plot
from report import Report, entry, markdown
from suites import PEERS, SUITES, Setting
from workspace import PROJECT, BenchError, Workspace, progress


def peer(text: str) -> tuple[str, Path]:
    name, _, directory = text.partition("=")
    if name not in PEERS:
        raise argparse.ArgumentTypeError(f"the peers are {', '.join(PEERS)}")
    if not directory or not Path(directory).is_dir():
        raise argparse.ArgumentTypeError(f"'{directory}' is not a directory")
    return name, Path(directory).resolve()


def installation(text: str) -> Path:
    if not Path(text, "bin", "gmc").exists():
        raise argparse.ArgumentTypeError(f"there is no bin/gmc in '{text}'")
    return Path(text).resolve()


def parse_options() -> argparse.Namespace:
    listing = [f"  {name:14}{s.cells.__doc__}" for name, s in SUITES.items()]
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="suites:\n" + "\n".join(listing),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="default: all")
    add("-k", "--kernel", action="append", help="only this kernel")
    add("-g", "--graph", action="append",
        choices=[*NAMES, "list", "geometric", "star", "dag"],
        help="only this graph")
    add("-c", "--contender", action="append", help="only this contender")
    add("--peer", action="append", type=peer, default=[], metavar="NAME=DIR",
        help=f"binaries that you built, of {', '.join(PEERS)}")
    add("--baseline", type=installation, metavar="PREFIX", help="another build "
        "or installation of gm-mlir, which runs whatever `gm` does")
    add("--scale", type=int, help="graphs have 2^SCALE nodes")
    add("--rounds", type=int, help="most launches of a contender in a cell")
    add("--repeat", type=int, help="most runs in a launch")
    add("--limit", type=float, help="most seconds for a launch")
    add("--budget", type=float, default=5, help="seconds in a cell past which "
        "a contender gets no further launch (default: 5)")
    add("--cores", type=int, default=CORES, help="ranks or threads to use")
    add("--details", action="store_true", help="print range, load time, memory "
        "and traffic too")
    add("--build", type=Path, default=PROJECT / "build")
    add("--tools", type=Path, help="default: BUILD/bin")
    add("--cache", type=Path, help="default: BUILD/bench/cache")
    add("--output", type=Path, help="default: BUILD/bench/results")
    add("--lock", type=Path, help="a file to flock during each cell")
    options = parser.parse_args()
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"no suite is called '{name}'")
    for name in ("scale", "rounds", "repeat", "limit", "cores"):
        if getattr(options, name) is not None and getattr(options, name) <= 0:
            parser.error(f"--{name} must be positive")
    return options


@contextlib.contextmanager
def locked(path: Path | None) -> Iterator[None]:
    with open(path or "/dev/null", "a") as file:
        if path:
            fcntl.flock(file, fcntl.LOCK_EX)
        yield


def describe_machine(cores: int) -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = [line.split(": ")[1] for line in lines if "model name" in line]
    return f"{cores} cores of {names[0] if names else 'an unknown processor'}"


def run_suite(
    name: str, setting: Setting, options: argparse.Namespace
) -> Report:
    suite = dataclasses.replace(SUITES[name], **{
        key: value
        for key in ("scale", "rounds", "repeat", "limit")
        if (value := getattr(options, key))
    })
    about = str(suite.cells.__doc__)
    report = Report(name, about, describe_machine(setting.cores), suite.scale)
    for cell in suite.cells(setting):
        ours = cell.contenders.get("gm")
        if options.baseline and isinstance(ours, Compiled):
            other = dataclasses.replace(ours, prefix=options.baseline)
            cell.contenders = {**cell.contenders, "baseline": other}
        cell.contenders = {
            label: contender
            for label, contender in cell.contenders.items()
            if label in (options.contender or [label])
        }
        chosen = cell.graph in (options.graph or [cell.graph])
        if not (chosen and cell.contenders and setting.wanted(cell.kernel)):
            continue
        graph = Graph(setting.workspace, cell.graph, suite.scale - cell.shrink)
        with locked(options.lock):
            for contender in cell.contenders.values():
                contender.prepare(cell.kernel, graph)
            results = measure(cell, graph, suite, options.budget)
        report.results += results

        where = f"{name}, {cell.kernel.name}, {cell.graph}"
        times = [f"{result.contender} {entry(result)}" for result in results]
        progress(f"{where}: {'; '.join(times)}")
        for result in results:
            if result.error:
                progress(f"error: {where}, {result.contender}: {result.error}")
    return report


def run(options: argparse.Namespace, scratch: Path) -> bool:
    """Returns whether every answer was right."""
    build = options.build.resolve()
    tools = (options.tools or build / "bin").resolve()
    if not (tools / "gmc").exists():
        raise BenchError(f"there is no gmc in {tools}; scripts/bench builds it")
    cache = (options.cache or build / "bench" / "cache").resolve()
    setting = Setting(
        Workspace(tools, build, cache, scratch), dict(options.peer),
        options.cores,
        lambda kernel: kernel.name in (options.kernel or [kernel.name]),
    )
    output = options.output or build / "bench" / "results"
    output.mkdir(parents=True, exist_ok=True)

    results = []
    for name in options.suites or SUITES:
        report = run_suite(name, setting, options)
        if report.results:
            report.save(output)
            print(markdown(report, options.details), flush=True)
            results += report.results
    if not results:
        raise BenchError("no cell matches the filters")

    paths = [output / f"{name}.json" for name in SUITES]
    reports = [Report.load(path) for path in paths if path.exists()]
    tables = [markdown(report, detailed=True) for report in reports]
    (output / "report.md").write_text("\n".join(tables))
    plot(reports, output / "plot.png")
    return not any(result.error for result in results)


def main() -> int:
    options = parse_options()
    try:
        with tempfile.TemporaryDirectory() as scratch:
            return 0 if run(options, Path(scratch)) else 1
    except BenchError as error:
        progress(f"error: {error}")
        return 1


if __name__ == "__main__":
    sys.exit(main())
