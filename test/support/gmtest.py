"""Runs a program in many setups: levels, rank counts, transports, partitions.

From Python, `Program.check` compares every run with an oracle's answer.

From a RUN line, all runs must agree, and their answer is printed once:

    RUN: %everywhere %s GRAPH root=1 --show nodes | FileCheck %s

    return: 42            the return value and each output, as JSON
    node,dist             with `--show nodes` or `--show edges`, that table

`--setups` picks another list than FEW, `--gmc=FLAG` is for the compiler, and
all else goes to the executable. What the program prints comes first.
"""

import argparse
import csv
import dataclasses
import json
import math
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

SUPPORT = Path(__file__).resolve().parent
ALGORITHMS = SUPPORT.parents[1] / "algorithms"


@dataclasses.dataclass(frozen=True)
class Setup:
    level: int
    ranks: int = 0  # 0 is one rank without mpirun.
    tcp: bool = False
    partition: str = "auto"
    threads: int = 1
    transport: str = "messages"
    large: bool = False  # Whether to run the code that only large graphs get.
    grid: bool = False  # The same for many ranks: relays, and spreading.

    def launcher(self):
        settings = ["env", "GM_SCATTERED=1", "GM_WIDE_NODES=1"] * self.large
        settings += ["env", "GM_GRID=1"] * self.grid
        if self.ranks == 0:
            return settings
        network = "--mca btl tcp,self --mca osc pt2pt" if self.tcp else ""
        launch = [SUPPORT / "launch", *network.split(), "-n", self.ranks]
        return launch + settings


FEW = [
    Setup(0),
    Setup(0, 3),
    Setup(2),
    Setup(2, large=True),
    Setup(2, 3, partition="cyclic", threads=2),
    Setup(2, 4, grid=True),
]
# Enough for an algorithm whose constructs other tests take through all.
SOME = [Setup(0, 3), Setup(2), Setup(2, 3, partition="cyclic", threads=2)]
RANKS = [Setup(level, ranks) for level in (0, 2) for ranks in (0, 2, 3, 4)]
TCP = [Setup(0, 3, tcp=True), Setup(2, 2, tcp=True)]
PARTITIONS = [
    Setup(2, 3, partition="block"),
    Setup(2, 4, partition="cyclic"),
    Setup(2, 2, partition="random"),
    Setup(2, 3, partition="metis"),
    Setup(0, 3, partition="random"),
    Setup(1, 3, partition="cyclic"),
]
# These need a `graphs.Graph`, which has coordinates and can write the file.
GENERATED = [Setup(2, 3, partition="hilbert"), Setup(2, 3, partition="file")]
MODES = [
    Setup(2, 2, threads=2),
    Setup(2, 3, transport="rma"),
    Setup(2, 3, threads=2, large=True),
    Setup(0, 2, large=True),
    Setup(2, 5, partition="cyclic", grid=True),
]
ALL = RANKS + TCP + PARTITIONS + GENERATED + MODES


def parse_cell(text):
    """The value of a table's cell; NIL is None."""
    for parse in (int, float):
        try:
            return parse(text)
        except ValueError:
            pass
    if re.fullmatch(r"\[[-+.,\de ]*\]", text):
        return json.loads(text)
    return {"": None, "true": True, "false": False}.get(text, text)


def difference(actual, expected, where="", tolerance=1e-9):
    """Describes the first place where two values differ, or returns None."""
    if isinstance(expected, dict) and isinstance(actual, dict):
        if actual.keys() != expected.keys():
            odd = list(actual.keys() ^ expected.keys())[:5]
            return f"{where}: only one side has the keys {odd}"
        pairs = ((key, actual[key], expected[key]) for key in expected)
    elif isinstance(expected, list) and isinstance(actual, list):
        if len(actual) != len(expected):
            return f"{where}: {len(actual)} items, not {len(expected)}"
        pairs = zip(range(len(actual)), actual, expected)
    elif actual == expected or is_close(actual, expected, tolerance):
        return None
    else:
        return f"{where} is {actual!r}, not {expected!r}"
    found = (
        difference(a, e, f"{where}[{key!r}]", tolerance)
        for key, a, e in pairs
        if a != e
    )
    return next(filter(None, found), None)


def is_close(a, b, tolerance):
    """Sums of reals may differ in their order; integers may not differ."""
    reals = tolerance is not None and {type(a), type(b)} - {int} == {float}
    return reals and math.isclose(a, b, rel_tol=tolerance, abs_tol=1e-12)


def expect(actual, expected, where, tolerance=1e-9):
    if problem := difference(actual, expected, where, tolerance):
        raise AssertionError(problem)


@dataclasses.dataclass
class Result:
    printed: list  # The lines that the program printed.
    values: dict  # The return value, as "return", and the outputs.
    stats: dict
    tables: dict  # The rows of "nodes" and "edges", as text, header first.

    def rows(self, table):
        return [list(map(parse_cell, row)) for row in self.tables[table][1:]]

    def column(self, name):
        """A node property, by id."""
        index = self.tables["nodes"][0].index(name)
        return {row[0]: row[index] for row in self.rows("nodes")}

    def answer(self):
        """All that may not depend on the setup."""
        rows = {table: self.rows(table) for table in self.tables}
        return {"printed": sorted(self.printed), **self.values, **rows}


class Program:
    """A source file, or a bundled algorithm's name, compiled on demand.

    A bundled algorithm compiles in silence, but for its number of `remarks`.
    """

    def __init__(self, source, flags=(), remarks=0):
        bundled = ALGORITHMS / f"{source}.gm"
        self.source = bundled if bundled.is_file() else Path(source)
        self.flags = list(flags)
        self.remarks = remarks
        self.scratch = tempfile.TemporaryDirectory()
        self.directory = Path(self.scratch.name)

    def executable(self, level):
        path = self.directory / f"{self.source.stem}-O{level}"
        if not path.exists():
            command = ["gmc", self.source, f"-O{level}", *self.flags]
            warnings = execute([*command, "-o", path]).stderr
            if self.source.parent == ALGORITHMS:
                assert "warning:" not in warnings, warnings
                assert warnings.count("remark:") == self.remarks, warnings
            sys.stderr.write(warnings)
        return path

    def command(self, setup, graph, arguments):
        """`graph` is a `graphs.Graph`, or a list of a file and its options."""
        partition = setup.partition
        if partition == "file":
            partition = graph.write_partition(self.directory, setup.ranks)
        if not isinstance(graph, list):
            graph = graph.write(self.directory)
        program = [*setup.launcher(), self.executable(setup.level)]
        options = ["--partition", partition, "--threads", setup.threads]
        options += ["--transport", setup.transport]
        return [*program, *graph, *arguments, *options]

    def run(self, setup, graph, arguments=(), tables=("nodes",)):
        command = [*self.command(setup, graph, arguments), "--json"]
        paths = {table: self.directory / f"out-{table}.csv" for table in tables}
        for table, path in paths.items():
            path.unlink(missing_ok=True)
            option = {"nodes": "--output", "edges": "--edge-output"}[table]
            command += [option, path]
        done = execute(command)

        report = json.loads(done.stdout)
        assert report["stats"]["ranks"] == max(setup.ranks, 1)
        values = dict(report.get("outputs", {}))
        if "return" in report:
            values = {"return": report["return"], **values}
        infinite = {"inf": math.inf, "-inf": -math.inf}
        for name, value in values.items():
            if isinstance(value, str):
                values[name] = infinite.get(value, value)
        rows = {}
        for table, path in paths.items():
            with open(path, newline="") as file:
                rows[table] = list(csv.reader(file))
        return Result(done.stderr.splitlines(), values, report["stats"], rows)

    def check(self, graph, arguments=(), *, setups=ALL, returns=None,
              outputs=None, nodes=None, edges=None, table=None, no_rma=False,
              tolerance=1e-9, exact=False):
        """Compares each run with the answers that are given.

        `nodes` maps a property to its values by id, and `edges` is the rows of
        the edge table, as `table` is of a program's own. `no_rma` demands that
        -O2 needs no one-sided access.
        """
        tolerance = None if exact else tolerance
        values = dict(outputs or {})
        if returns is not None:
            values["return"] = returns
        tables = ["nodes"] * (nodes is not None or table is not None)
        tables += ["edges"] * bool(edges)
        assert values or tables, "nothing to check"
        for setup in setups:
            result = self.run(setup, graph, arguments, tables)
            for name, value in values.items():
                expect(result.values[name], value, name, tolerance)
            for name, column in (nodes or {}).items():
                expect(result.column(name), column, name, tolerance)
            if edges:
                expect(result.rows("edges"), edges, "edges", tolerance)
            if table is not None:
                expect(result.rows("nodes"), table, "table", tolerance)
            if no_rma and setup.level == 2:
                expect(result.stats["rma_ops"], 0, "rma_ops")

    def agree(self, graph, arguments=(), *, setups=ALL, tables=("nodes",),
              tolerance=1e-9):
        """The result of the first setup, once all others have matched it."""
        first = self.run(setups[0], graph, arguments, tables)
        for setup in setups[1:]:
            result = self.run(setup, graph, arguments, tables)
            expect(result.answer(), first.answer(), "answer", tolerance)
        return first

    def fails(self, graph, arguments, message, *, setups=FEW):
        """Each run must stop with status 1, and say `message` once."""
        for setup in setups:
            done = execute(self.command(setup, graph, arguments), status=1)
            assert done.stderr.count(message) == 1, done.stderr


def execute(command, status=0):
    """Runs a command. It is logged, so the last one shown is what failed."""
    command = [str(word) for word in command]
    print("$", shlex.join(command), file=sys.stderr, flush=True)
    done = subprocess.run(command, capture_output=True, text=True, timeout=200)
    if status is not None and done.returncode != status:
        sys.exit(f"{done.stdout}{done.stderr}exit status {done.returncode}")
    return done


def main():
    lists = {"few": FEW, "ranks": RANKS, "tcp": TCP, "partitions": PARTITIONS}
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("source")
    parser.add_argument("graph")
    parser.add_argument("--show", action="append", choices=["nodes", "edges"])
    parser.add_argument("--setups", action="append", choices=lists)
    parser.add_argument("--gmc", action="append", default=[])
    parser.add_argument("--tolerance", type=float, default=1e-9)
    options, arguments = parser.parse_known_args()

    result = Program(options.source, options.gmc).agree(
        [options.graph],
        arguments,
        setups=[s for name in options.setups or ["few"] for s in lists[name]],
        tables=options.show or [],
        tolerance=options.tolerance,
    )
    for line in result.printed:
        print(line)
    for name, value in result.values.items():
        print(f"{name}: {json.dumps(value).replace('Infinity', 'inf')}")
    for rows in result.tables.values():
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
