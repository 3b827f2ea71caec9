"""Compiles and runs kernels, and compares the results with the evaluator's."""

import collections
import csv
import dataclasses
import json
import os
import random
import re
import shutil
import subprocess
import types

from gmtest import Setup, difference, parse_cell
from graphs import write_csv
from interrupt import dying
from memory import Undefined
from samples import Sample
from scripts import random_script
from syntax import Invalid

# The compiler must refuse some programs that happen not to race on our graphs.
REFUSAL = re.compile(r":(\d+):\d+: error: data race")
REMARK = re.compile(r"^ +([+!]) +\^ .*\[([a-z-]+)\]$", re.MULTILINE)


class Failure(Exception):
    """The first argument is the kind of failure, the second what was seen."""


class Refused(Exception):
    """The arguments are the lines that race."""


@dataclasses.dataclass(frozen=True)
class Case:
    language: types.ModuleType
    bodies: tuple
    flags: tuple
    sample: Sample
    setup: Setup
    killed_at: int = 0  # The checkpoint at which a first launch is killed.

    def but(self, **changes):
        return dataclasses.replace(self, **changes)


def answer(language, body, sample):
    """What the kernel writes, or None if the language leaves that open."""
    if body not in sample.answers:
        try:
            sample.answers[body] = language.evaluate(body, sample)
        except (Invalid, Undefined):
            sample.answers[body] = None
    return sample.answers[body]


def execute(command, seconds):
    environment = {**os.environ, "GM_LAUNCH_SECONDS": str(seconds)}
    return subprocess.run(
        ["timeout", str(seconds + 10), *map(str, command)],
        capture_output=True,
        text=True,
        errors="replace",
        env=environment,
    )


def without_notes(text):
    lines = text.strip().splitlines()
    return "\n".join(x for x in lines if not re.search("note:|warning:", x))


def read_table(path):
    with open(path, newline="") as file:
        header, *rows = csv.reader(file)
    return {
        name: [parse_cell(row[i]) for row in rows]
        for i, name in enumerate(header)
    }


class Bench:
    """A directory to try cases in. It keeps the last executable."""

    def __init__(self, directory, seconds):
        self.directory, self.seconds = directory, seconds
        self.built = None
        self.commands = {}
        self.remarks = collections.Counter()
        self.resumed = 0

    def source(self, case):
        path = self.directory / f"case{case.language.SUFFIX}"
        path.write_text(case.language.program(case.bodies))
        return path

    def spell(self, flag):
        """In a case, a schedule is the seed of a random one."""
        if not str(flag).startswith("--schedule="):
            return flag
        script = self.directory / "schedule.mlir"
        script.write_text(random_script(flag))
        return f"--schedule={script}"

    def compile(self, case, *flags):
        command = ["gmc", self.source(case), *map(self.spell, flags)]
        self.commands["compile"] = command
        done = execute(command, 120)
        if done.returncode == 1 and REFUSAL.search(done.stderr):
            raise Refused(*map(int, REFUSAL.findall(done.stderr)))
        if done.returncode != 0:
            lines = done.stderr.splitlines()
            first = next((x for x in lines if "error" in x.lower()), "")
            text = first.split("error", 1)[-1][:300]
            raise Failure("compile", f"status {done.returncode}{text}")
        self.remarks.update(REMARK.findall(done.stdout))

    def interrupt(self, case, command, executable):
        """Runs up to a checkpoint. Returns the options that go on from it."""
        saved = self.directory / "checkpoints"
        shutil.rmtree(saved, ignore_errors=True)
        first = [*command, "--checkpoint", saved, "--checkpoint-every", 0]
        first = dying(first, executable, case.killed_at, rank=0)
        self.commands["interrupt"] = first
        if "has no top-level loop" in execute(first, self.seconds).stderr:
            return []
        return ["--checkpoint", saved, "--resume"]

    def launch(self, case, enabled, tables):
        executable = self.directory / "case"
        if self.built != (case.bodies, case.flags):
            self.built = None
            explain = ["--explain"] * (set(case.flags) <= {"--no-llvm-opt"})
            self.compile(case, *case.flags, *explain, "-o", executable)
            self.built = (case.bodies, case.flags)

        partition = case.setup.partition
        if partition == "file":
            # Some ranks own nothing.
            rng, ranks = random.Random(0), range(max(case.setup.ranks, 1))
            owners = rng.sample(ranks, (len(ranks) + 1) // 2)
            partition = self.directory / "partition.txt"
            write_csv(
                partition, [[rng.choice(owners)] for _ in case.sample.ids]
            )
        command = [*case.setup.launcher(), executable]
        command += case.sample.write(self.directory)
        command += case.language.arguments(case.sample, enabled)
        command += ["--partition", partition, "--json"]
        command += ["--threads", case.setup.threads]
        command += ["--transport", case.setup.transport]
        paths = {table: self.directory / f"out-{table}.csv" for table in tables}
        for table, path in paths.items():
            options = {"nodes": "--output", "edges": "--edge-output"}
            command += [f"{options.get(table, table)}={path}"]
        self.commands.pop("interrupt", None)
        self.commands.pop("run", None)
        if case.killed_at:
            command += self.interrupt(case, command, executable)
        self.commands["run"] = command

        done = execute(command, self.seconds)
        self.resumed += done.stderr.count("note: resuming after")
        if done.returncode != 0:
            said = without_notes(done.stderr)[:300]
            raise Failure("run", f"status {done.returncode}: {said}")
        found = {table: read_table(path) for table, path in paths.items()}
        return {None: json.loads(done.stdout).get("outputs", {}), **found}

    def check(self, case):
        """For each kernel that has one meaning, what is wrong, or None."""
        language, sample = case.language, case.sample
        answers = [answer(language, body, sample) for body in case.bodies]
        tables = {
            language.column(k, name) if table == "rows" else table
            for k, each in enumerate(answers)
            for name in each or ()
            if (table := language.table_of(name))
        }
        found = self.launch(case, [a is not None for a in answers], tables)

        def problem(number, name, value):
            table, column = language.table_of(name), language.column(
                number, name
            )
            if table == "rows":
                actual = list(map(list, zip(*found[column].values())))
                rows = sorted(language.printed(name, v, sample) for v in value)
                return difference(actual, rows, name)
            if column not in found[table]:
                return f"{name} is missing"
            actual = found[table][column]
            if table is None:
                actual = float(actual) if actual in ("inf", "-inf") else actual
                expected = language.printed(name, value, sample)
                return difference(actual, expected, name, 1e-8)
            expected = [language.printed(name, v, sample) for v in value]
            if table == "nodes":
                actual = dict(zip(found[table]["node"], actual))
                expected = dict(zip(sample.ids, expected))
            else:
                ends = found[table]["source"], found[table]["target"]
                actual = sorted(zip(*ends, actual))
                expected = sorted(
                    (sample.ids[u], sample.ids[v], each)
                    for (u, v), each in zip(sample.edges, expected)
                )
            return difference(actual, expected, name, 1e-8)

        return {
            k: next(filter(None, (problem(k, *x) for x in each.items())), None)
            for k, each in enumerate(answers)
            if each is not None
        }

    def failure(self, case):
        """How a case of one kernel fails, or None."""
        if answer(case.language, case.bodies[0], case.sample) is None:
            return None
        try:
            problem = self.check(case)[0]
        except Refused:
            return None
        except Failure as failure:
            return failure
        return problem and Failure("answer", problem)
