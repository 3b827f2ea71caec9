"""Compares the compiler with an evaluator, on random programs.

A batch is many kernels in one program. It is compiled at -O2, at -O0 and in
some third way, such as under a random schedule. It runs on three graphs with
random rank counts, threads, partitions and transports. Some runs are killed,
and resumed from a checkpoint.
A batch depends only on its seed. Each failure is left in a directory of its
own, with the commands that show it.
"""

import argparse
import collections
import contextlib
import random
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

import green_marl
import palgol
import shrink
from gmtest import Setup
from samples import SHAPES, make_sample
from trial import Bench, Case, Failure, Refused, answer, execute

LANGUAGES = {"gm": green_marl, "palgol": palgol}
PARTITIONS = ["auto", "block", "cyclic", "cyclic", "random", "metis", "file"]


def choose_kernels(bench, case, samples, rng, count):
    """Kernels that write something on the first graph, and that gmc takes."""
    language, bodies = case.language, []
    needed = samples[:1] if language.SWITCHES else samples
    while len(bodies) < count:
        while len(bodies) < count:
            body = language.generate(rng, last=len(bodies) == count - 1)
            if all(answer(language, body, sample) for sample in needed):
                bodies.append(body)
        try:
            bench.compile(case.but(bodies=tuple(bodies)), "-fsyntax-only")
        except Refused as refusal:
            racy = {language.kernel_at(bodies, line) for line in refusal.args}
            bodies = [body for k, body in enumerate(bodies) if k not in racy]
        except Failure:
            pass  # The batch will show it.
    return tuple(bodies)


def plan(bench, seed, options, passes):
    rng = random.Random(seed)
    shapes = list(SHAPES)
    names = [rng.choice(shapes[:2]), rng.choice(shapes[2:6])]
    names.append(shapes[(seed + 6) % len(shapes)])
    samples = [make_sample(name, seed) for name in names]
    case = Case(LANGUAGES[options.language], (), (), samples[0], Setup(2))
    bodies = choose_kernels(bench, case, samples, rng, options.kernels)

    others = [("-O1",)] + [(f"--disable={name}",) for name in passes]
    builds = [((), samples), (("-O0",), [rng.choice(samples)])]
    third = others[seed // 2 % len(others)]
    if seed % 2 == 0:
        third = (f"--schedule={seed}",)
    third += ("--async",) * (seed % 3 == 1)
    builds.append((third, samples[:2]))
    if options.quick:
        first = 1 if seed % 4 == 0 else 0
        builds[first:] = [((*f, "--no-llvm-opt"), g) for f, g in builds[first:]]
    if options.gmc:
        builds = [(tuple(options.gmc), samples)]
    for flags, graphs in builds:
        for sample in graphs:
            ranks = rng.choice([0, 2, 2, 3, 3, 4, 5])
            tcp = ranks > 0 and rng.random() < 0.15
            threads = rng.choice([1, 1, 2, 3])
            transport = rng.choice(["messages", "messages", "rma"])
            partition = rng.choice(PARTITIONS)
            large = rng.random() < 0.4
            # Relays have work from four ranks up.
            grid = ranks > 3 or rng.random() < 0.5
            setup = Setup(
                2, ranks, tcp, partition, threads, transport, large, grid
            )
            is_killed = rng.random() < 0.25
            yield case.but(
                bodies=bodies,
                flags=flags,
                sample=sample,
                setup=setup,
                killed_at=rng.randint(1, 3 * len(bodies)) * is_killed,
            )


def culprits(bench, case):
    """Halves a batch that fails as a whole, down to single kernels."""
    try:
        problems = bench.check(case)
    except Failure as failure:
        if len(case.bodies) == 1:
            return [(case, failure)], 1
        half = len(case.bodies) // 2
        for part in (case.bodies[:half], case.bodies[half:]):
            found, compared = culprits(bench, case.but(bodies=part))
            if found:
                return found, compared
        return [(case, failure)], 0
    wrong = [
        (case.but(bodies=case.bodies[k : k + 1]), Failure("answer", problem))
        for k, problem in problems.items()
        if problem
    ]
    return wrong, len(problems)


def keep(case, batch, failure, directory, options, passes):
    shutil.rmtree(directory, ignore_errors=True)
    directory.mkdir(parents=True)
    bench = Bench(directory, options.limit)
    notes = []
    if options.shrink and len(case.bodies) == 1:
        case = shrink.shrink(bench, case, failure.args[0], options.shrink)
        notes.append(f"right without: {shrink.cures(bench, case, passes)}")
    bench.built = None
    again = bench.failure(case)
    if not again:
        notes.append("it did not fail again alone, so this is its whole batch")
        with contextlib.suppress(Failure):
            bench.check(batch)
    kind, seen = (again or failure).args
    lines = [f"# {kind}: {seen}".replace("\n", " "), *(f"# {n}" for n in notes)]
    lines += [shlex.join(map(str, words)) for words in bench.commands.values()]
    (directory / "commands").write_text("\n".join(lines) + "\n")
    setup = case.setup
    print(
        f"FAILED {directory}: {' '.join(case.flags) or '-O2'}, "
        f"{case.sample.name}, {setup.ranks or 1} ranks, {setup.partition}, "
        f"{setup.threads} threads, {setup.transport}",
        *lines[: 1 + len(notes)],
        sep="\n  ",
        flush=True,
    )


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--language", choices=LANGUAGES, default="gm")
    add("--seed", type=int, default=0, help="that of the first batch")
    add("--batches", type=int, default=1)
    add("--kernels", type=int, default=20, help="in each batch")
    add(
        "--quick",
        action="store_true",
        help="let LLVM optimise only at -O2, and only every fourth batch",
    )
    add("--gmc", action="append", metavar="FLAG", help="compile only so")
    add(
        "--shrink",
        type=float,
        default=0,
        metavar="SECONDS",
        help="spend so long on each failure, and name the passes involved",
    )
    add("--limit", type=int, default=60, help="seconds for a launch")
    add("--failures", type=Path, default=Path("failures"), metavar="DIR")
    return parser.parse_args()


def main():
    options = parse_options()
    listing = execute(["gmc", "--list-passes"], 10).stdout.splitlines()
    passes = [line.split()[0] for line in listing if line.strip()]
    counts = collections.Counter()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), options.limit)
        for seed in range(options.seed, options.seed + options.batches):
            failed = set()
            for case in plan(bench, seed, options, passes):
                rest = tuple(b for b in case.bodies if b not in failed)
                if not rest:
                    break
                found, compared = culprits(bench, case.but(bodies=rest))
                counts["comparisons"] += compared
                for culprit, failure in found:
                    number = case.bodies.index(culprit.bodies[0])
                    name = f"{options.language}-{seed}-{number}"
                    directory = options.failures.resolve() / name
                    keep(culprit, case, failure, directory, options, passes)
                    failed.update(culprit.bodies)
            counts.update(kernels=options.kernels, failures=len(failed))
            totals = ("kernels", "comparisons", "failures")
            totals = ", ".join(f"{counts[key]} {key}" for key in totals)
            print(f"up to seed {seed}: {totals}", flush=True)
    print(f"{bench.resumed} loops resumed from a checkpoint")
    print("remarks at -O2, as applied/refused:")
    for name in passes:
        print(f"  {name} {bench.remarks['+', name]}/{bench.remarks['!', name]}")
    return 1 if counts["failures"] or not counts["comparisons"] else 0


if __name__ == "__main__":
    sys.exit(main())
