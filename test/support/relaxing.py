"""Fixed points of any type on a random graph, and what plain rounds give."""
import operator
from pathlib import Path
from string import Template

import numpy
from gmtest import Program

SHORTEST = "min", "n.value + e.len", numpy.minimum, operator.add
NARROWEST = "e.len < n.value ? e.len : n.value"
WIDEST = "max", NARROWEST, numpy.maximum, numpy.minimum


class Relaxing:
    """No edge leads to the nodes from `reached` on."""

    def __init__(self, scratch, rng, size, degree, reached):
        self.scratch = Path(scratch)
        self.scratch.mkdir(exist_ok=True)
        self.nodes = numpy.arange(size)
        self.sources = rng.integers(size, size=size * degree)
        self.targets = rng.integers(reached, size=size * degree)

    def compile(self, type, problem, flags=()):
        kind, offer, *_ = problem
        text = Path(__file__).with_name("relax.gm.in").read_text()
        source = self.scratch / f"{kind}_{type}.gm"
        source.write_text(
            Template(text).substitute(type=type, kind=kind, offer=offer)
        )
        return Program(source, flags)

    def table(self, name, header, *columns):
        rows = (",".join(map(str, row)) for row in zip(*columns))
        (self.scratch / name).write_text("\n".join([header, *rows]).lower())
        return self.scratch / name

    def case(self, problem, lengths, start, seed):
        """The graph's arguments, and the values at the end."""
        *_, select, offer = problem
        sources, targets = self.sources, self.targets
        value, updated = start.astype(numpy.result_type(start, lengths)), seed
        while updated.any():
            best, live = value.copy(), updated[sources]
            offers = offer(value[sources[live]], lengths[live])
            select.at(best, targets[live], offers)
            value, updated = best, best != value

        edges = sources, targets, lengths
        columns = self.nodes, start, seed
        return [
            self.table("edges.csv", "source,target,len", *edges),
            "--nodes",
            self.table("nodes.csv", "id,start,seed", *columns),
        ], dict(enumerate(value.tolist()))
