#!/usr/bin/python3
"""Runs a program on a simulated cluster, and checks its answer.

The answer must be that of a real run on one rank: the return value, the outputs
and the node table, with reals equal to 9 digits. Times are those of the slowest
rank, and messages and bytes are summed over the ranks.

example: simulate sssp graph.gmg root=1 -n 16,64,256
"""

import argparse
import dataclasses
import json
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas
from report import figure, table
from simulator import (
    MOST_RANKS, NETWORKS, Network, link, run_really, run_simulated,
)
from workspace import PROJECT, BenchError, Word, Workspace, progress

Stats = dict[str, float]


def answer_of(report: dict[str, Any], nodes: Path) -> dict[str, Any]:
    columns = pandas.read_csv(nodes, keep_default_na=False, low_memory=False)
    nodes.unlink()
    return {"return": report.get("return"), **report["outputs"], **columns}


def is_same(actual: Any, expected: Any) -> bool:
    ours, theirs = np.asarray(actual), np.asarray(expected)
    kinds = {ours.dtype.kind, theirs.dtype.kind}
    if ours.shape == theirs.shape and "f" in kinds and kinds <= {"f", "i"}:
        return np.allclose(ours, theirs, 1e-9, 0, equal_nan=True)
    return np.array_equal(ours, theirs)


@dataclasses.dataclass
class Job:
    """A program with its graph and its arguments."""

    workspace: Workspace
    source: Path
    arguments: Sequence[Word]
    flags: Sequence[str] = ()
    limit: float = 1800
    expected: dict[str, Any] | None = None

    def run_really(self, ranks: int = 1, tcp: bool = False) -> Stats:
        nodes = self.workspace.scratch / "real.csv"
        report = run_really(
            self.workspace.compile(self.source, self.flags),
            [*self.arguments, "--output", nodes], self.limit, ranks, tcp,
        )
        self.expected = answer_of(report, nodes)
        return dict(report["stats"])

    def simulate(self, ranks: int, network: Network) -> Stats:
        if self.expected is None:
            self.run_really()
        assert self.expected is not None
        nodes = self.workspace.scratch / "simulated.csv"
        report = run_simulated(
            self.workspace, link(self.workspace, self.source, self.flags),
            [*self.arguments, "--output", nodes], self.limit, ranks, network,
        )
        for name, values in answer_of(report, nodes).items():
            if not is_same(values, self.expected[name]):
                raise BenchError(f"on {ranks} ranks, '{name}' is not as on one")
        # This is the memory of all ranks, and of SimGrid.
        del report["stats"]["peak_rss_bytes"]
        return dict(report["stats"])


def cells_of(stats: Stats) -> list[str]:
    cells = []
    for phase in ("load", "run", "output"):
        prefix = "" if phase == "run" else f"{phase}_"
        cells += [
            figure(1000 * stats[f"{phase}_seconds"]),
            f"{stats[prefix + 'messages']:,}",
            figure(stats[prefix + "bytes"] / 1e6),
        ]
    return cells


def rank_counts(text: str) -> list[int]:
    counts = [int(word) for word in text.split(",")]
    if not all(1 <= count <= MOST_RANKS for count in counts):
        raise argparse.ArgumentTypeError(f"from 1 to {MOST_RANKS:,} ranks")
    return counts


def find_program(name: str) -> Path:
    bundled = PROJECT / "algorithms" / name
    for path in (Path(name), bundled, bundled.with_suffix(".gm")):
        if path.is_file() and path.suffix:
            return path
    raise BenchError(f"'{name}' is neither a program nor a bundled algorithm")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="simulate", usage="%(prog)s PROGRAM GRAPH [ARGUMENT...] [options]",
        description=__doc__, allow_abbrev=False,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("program", metavar="PROGRAM", help="what gmc takes, or a bundled "
        "algorithm's name; all that is not listed here goes to it")
    add("-n", dest="ranks", type=rank_counts, default=[16], metavar="R[,R...]",
        help="the numbers of ranks (default: 16)")
    add("--network", action="append", choices=NETWORKS, help="default: all")
    add("--gmc", action="append", default=[], metavar="=FLAG", help="for gmc")
    add("--limit", type=float, default=1800, help="most real seconds for a run")
    add("--json", action="store_true", help="print each run's statistics")
    add("--build", type=Path, default=PROJECT / "build")
    options, arguments = parser.parse_known_args()
    build, rows = options.build.resolve(), []
    try:
        with tempfile.TemporaryDirectory() as scratch:
            workspace = Workspace(
                build / "bin", build, Path(scratch), Path(scratch)
            )
            job = Job(workspace, find_program(options.program), arguments,
                      options.gmc, options.limit)
            for name in options.network or NETWORKS:
                for ranks in options.ranks:
                    stats = job.simulate(ranks, NETWORKS[name])
                    rows.append([name, str(ranks), *cells_of(stats)])
                    if options.json:
                        labels = {"simulated": True, "network": name}
                        print(json.dumps(labels | stats), flush=True)
    except BenchError as error:
        progress(f"error: {error}")
        return 1
    if not options.json:
        phases = [
            heading for phase in ("Load", "Run", "Output")
            for heading in (f"{phase} ms", "Messages", "MB")
        ]
        print("Simulated. Each answer is that of a real run on one rank.\n")
        print(table(["Network", "Ranks", *phases], rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
