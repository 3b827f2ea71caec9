"""Our executables and the hand-written baselines, behind one interface."""

import abc
import dataclasses
import io
import json
import statistics
from collections.abc import Callable
from pathlib import Path

import numpy as np
from answers import mistake, reference
from inputs import Array, Graph
from judges import JUDGES, judge
from kernels import Kernel
from launch import Transcript, launch, mpirun
from workspace import Word


@dataclasses.dataclass
class Sample:
    """One launch. Without `finished`, `seconds` is a lower bound."""

    seconds: float = 0
    finished: bool = True
    error: str = ""
    stats: dict[str, float] = dataclasses.field(default_factory=dict)


def unfinished(transcript: Transcript, running: float) -> Sample:
    """A launch that failed, or ran out of time after `running` seconds."""
    if transcript.timed_out:
        return Sample(max(running, 0), finished=False)
    return Sample(error="failed: " + " ".join(transcript.lines[-8:])[-600:])


class Contender(abc.ABC):
    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        """Makes all that a launch needs, before any clock runs."""
        graph.csr()
        if kernel.problem not in JUDGES:
            reference(graph, kernel.problem)

    @abc.abstractmethod
    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        """Launches once for at most `repeat` runs, and checks the answer."""


def read_column(path: Path, name: str) -> Array:
    with open(path) as file:
        index = file.readline().strip().split(",").index(name)
        text = file.read().replace("true", "1").replace("false", "0")
    return np.loadtxt(io.StringIO(text), delimiter=",", usecols=index, ndmin=1)


@dataclasses.dataclass
class Compiled(Contender):
    """What gmc makes of the kernel, or of the one that stands in for it."""

    ranks: int
    flags: tuple[str, ...] = ()
    tcp: bool = False
    threads: int = 1
    stand_in: Kernel | None = None
    options: tuple[str, ...] = ()  # For the executable.
    prefix: Path | None = None  # Another installation of gm-mlir.

    def executable(self, kernel: Kernel, graph: Graph) -> Path:
        return graph.workspace.compile(kernel.source, self.flags, self.prefix)

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        kernel = self.stand_in or kernel
        super().prepare(kernel, graph)
        self.executable(kernel, graph)
        graph.gmg(kernel.fractional)

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        kernel = self.stand_in or kernel
        table = graph.workspace.scratch / "answer.csv"
        table.unlink(missing_ok=True)
        command = mpirun(self.ranks, self.tcp)
        if self.threads > 1:
            command += ["--bind-to", "none"]
        command += [self.executable(kernel, graph)]
        command += [graph.gmg(kernel.fractional)]
        for word in kernel.arguments + self.options:
            # Finding these reads the whole graph.
            if "{root}" in word:
                word = word.format(root=graph.root)
            if "{sources}" in word:
                word = word.format(sources=",".join(map(str, graph.sources)))
            command += [word]
        # Only what runs at full speed is sure to repeat within the limit.
        if any(flag.startswith(("-O", "--disable")) for flag in self.flags):
            repeat = 1
        command += ["--json", "--repeat", repeat, "--threads", self.threads]
        if kernel.column:
            command += ["--edge-output" if kernel.of_edges else "--output"]
            command += [table]
        transcript = launch(command, limit, self.threads)
        if transcript.timed_out or transcript.failed:
            # Loading is not timed apart, so a second is allowed for it.
            return unfinished(transcript, (limit - 1) / repeat)

        text = "\n".join(transcript.lines)
        report, _ = json.JSONDecoder().raw_decode(text, text.index("{"))
        values: Array = np.array([report["return"]] if kernel.returns else [])
        if kernel.column:
            values = np.append(read_column(table, kernel.column), values)
        if kernel.finds_communities:
            report["stats"]["modularity"] = report["return"]
        return Sample(
            report["stats"].pop("run_seconds"),
            error=judge(graph, kernel.problem, values, kernel.tolerance),
            stats=report["stats"],
        )


@dataclasses.dataclass
class Baseline(Contender):
    """A program with the command line of baselines/Harness.h."""

    find: Callable[[Kernel], Path]
    ranks: int = 0  # 0 is without MPI.
    threads: int = 1
    tcp: bool = False

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        super().prepare(kernel, graph)
        self.find(kernel)

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        answer = graph.workspace.scratch / "answer"
        answer.unlink(missing_ok=True)
        command: list[Word] = ["time", "--format=peak %M"]
        command += mpirun(self.ranks, self.tcp) if self.ranks else []
        command += [self.find(kernel), kernel.problem, graph.csr()]
        command += [graph.root, repeat, answer]
        transcript = launch(command, limit, self.threads)
        if transcript.timed_out or transcript.failed:
            loaded = [
                arrival
                for line, arrival in zip(transcript.lines, transcript.arrivals)
                if line.startswith("load ")
            ]
            return unfinished(transcript, limit - min(loaded, default=limit))

        after, values = transcript.words_after, np.fromfile(answer)
        return Sample(
            statistics.median(map(float, after("run "))),
            error=mistake(values, reference(graph, kernel.problem)),
            stats={
                "load_seconds": float(after("load ")[0]),
                "peak_rss_bytes": 1024 * int(after("peak ")[0]),
            },
        )
