"""Makes a failing case of one kernel small, while it fails in the same way."""

import time
from dataclasses import replace


def simpler_setups(case):
    setup = case.setup
    if case.killed_at:
        yield case.but(killed_at=0)
    changes = [{"threads": 1}, {"transport": "messages"}, {"tcp": False}]
    changes += [{"large": False}]
    changes += [{"ranks": n} for n in (0, 2, 3, 4) if n < setup.ranks]
    for change in changes:
        if replace(setup, **change) != setup:
            yield case.but(setup=replace(setup, **change))
    if not {"-O0", "-O1"} & set(case.flags):
        yield case.but(flags=("-O0",))


def fewer_edges(case):
    rows = list(range(len(case.sample.edges)))
    size = len(rows)
    while size >= max(1, len(rows) // 8):
        for start in range(0, len(rows), size):
            kept = rows[:start] + rows[start + size :]
            yield case.but(sample=case.sample.keeping(kept))
        size //= 2


def shorter_texts(case):
    for body in case.language.smaller(case.bodies[0]):
        yield case.but(bodies=(body,))


def shrink(bench, case, kind, seconds):
    deadline = time.monotonic() + seconds

    def still_fails(candidate):
        failure = time.monotonic() < deadline and bench.failure(candidate)
        return failure and failure.args[0] == kind

    steps = [simpler_setups, shorter_texts, fewer_edges]
    for step in steps[: 2 if kind == "compile" else 3]:
        # Changes that were just tried in vain wait until the others have been.
        skip = 0
        while True:
            candidates = list(step(case))
            order = [*range(skip, len(candidates))]
            order += range(min(skip, len(candidates)))
            found = next((i for i in order if still_fails(candidates[i])), None)
            if found is None:
                break
            case, skip = candidates[found], max(found - 1, 0)
    return case


def cures(bench, case, passes):
    """The passes without any one of which the case is right."""
    if "-O0" in case.flags:
        return []
    return [
        name
        for name in passes
        if not bench.failure(case.but(flags=(*case.flags, f"--disable={name}")))
    ]
