"""Green-Marl, as `differential.py` sees a language."""

import edits
import freeform
import kernel
import patterns
import wholes
from memory import LIMITS

SUFFIX = ".gm"
# An argument switches a kernel off on a graph where it has no one meaning.
SWITCHES = True
evaluate = kernel.evaluate
program = kernel.program
smaller = edits.smaller


def generate(rng, last):
    if rng.random() < 0.15:
        return wholes.generate(rng)
    if rng.random() < 0.35:
        return freeform.freeform(rng)
    body = patterns.patterned(rng)
    while rng.random() < 0.4 and body.strip():
        body = edits.mutate(rng, body)
    return body


def kernel_at(bodies, line):
    """The number of the kernel that a line of the program belongs to."""
    above = program(bodies).splitlines()[:line]
    return sum(text.startswith("Local kernel") for text in above) - 1


def arguments(sample, enabled):
    words = [f"limit={sample.arguments['limit']}"]
    if sample.ids:
        words.append(f"roots={sample.ids[sample.arguments['root']]}")
    return words + [f"run{k}={str(on).lower()}" for k, on in enumerate(enabled)]


def printed(name, value, sample):
    """A value of the output `name`, as the executable shows it."""
    if name == "rows":
        return [printed("r", value[0], sample), printed("i", value[1], sample)]
    kind = kernel.OUTPUTS[name].split("<")[-1].rstrip(">")
    if kind == "Node":
        return None if value is None else sample.ids[value]
    if kind in LIMITS and abs(value) >= LIMITS[kind]:
        return value * float("inf")
    return float(value) if kind == "Double" else value


def column(number, name):
    return f"k{number}_{name}"


def table_of(name):
    tables = {"N_P": "nodes", "E_P": "edges", "Tab": "rows"}
    return tables.get(kernel.OUTPUTS[name][:3])
