"""The GAP suite, GBBS, NetworKit and Gemini, as their makers build them.

None writes its answer out, so what is checked is the summary that it prints.
"""

import dataclasses
import re
import statistics
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import ClassVar

import numpy as np
from answers import ROUNDS, mistake, reference
from contenders import Contender, Sample, unfinished
from inputs import Graph, write_arrays
from kernels import Kernel
from launch import Transcript, launch
from workspace import PROJECT, Word


def check_summary(
    transcript: Transcript, pattern: str, expected: float,
    allows_overflow: bool = False,
) -> str:
    found = re.search(pattern, "\n".join(transcript.lines), re.MULTILINE)
    if not found:
        return f"no line matches {pattern}"
    # The GAP suite's path counts overflow on the grid; its time still counts.
    if found[1].endswith("nan") and allows_overflow:
        return ""
    # Ranks are printed with few digits, after sums in single precision.
    return mistake(np.array([float(found[1])]), np.array([expected]), 1e-3)


def reached(graph: Graph, problem: str) -> int:
    return int(np.isfinite(reference(graph, problem)).sum())


def count_components(graph: Graph) -> int:
    return len(np.unique(reference(graph, "components")))


def best(samples: Sequence[Sample]) -> Sample:
    """The fastest of a peer's settings, unless one gave a wrong answer."""
    return min(
        samples,
        key=lambda each: (not each.error, not each.finished, each.seconds),
    )


@dataclasses.dataclass
class Best(Contender):
    """Whichever of some peers is the fastest."""

    peers: Sequence[Contender]

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        for peer in self.peers:
            peer.prepare(kernel, graph)

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        return best(
            [peer.sample(kernel, graph, repeat, limit) for peer in self.peers]
        )


@dataclasses.dataclass
class Threaded(Contender):
    """A shared-memory engine, and the problems for which it is the peer."""

    directory: Path
    threads: int

    PROBLEMS: ClassVar[Collection[str]]


class Gapbs(Threaded):
    # Shortest paths count with the best of these bucket widths.
    SSSP: list[list[Word]] = [["sssp", "-d", delta] for delta in (2, 16, 512)]
    PAGERANK: list[list[Word]] = [["pr_spmv", "-i", ROUNDS, "-t", 0]]
    PROBLEMS: ClassVar[dict[str, list[list[Word]]]] = {
        "bfs": [["bfs"]],
        "farness": [["bfs"]],
        "closeness": [["bfs"]],
        "harmonic": [["bfs"]],
        "real_sssp": SSSP,
        "likeliest_path": SSSP,
        "widest_path": SSSP,
        "pagerank": PAGERANK,
        "conserving_pagerank": PAGERANK,
        "components": [["cc"]],
        "betweenness": [["bc"]],
        "sampled_betweenness": [["bc"]],
        "triangles": [["tc"]],
    }

    def input(self, kernel: Kernel, graph: Graph) -> Path:
        # Its weights are integers, so it gets them in hundredths.
        weighted = self.PROBLEMS[kernel.problem] is self.SSSP

        def make(path: Path) -> None:
            _, targets, weights = graph.edges()
            rows = np.column_stack([targets, weights]) if weighted else targets
            counts = np.array([graph.arcs, graph.nodes], "i8")
            write_arrays(path, np.zeros(1, "?"), counts, graph.offsets, rows)

        return graph.file("gapbs.wsg" if weighted else "gapbs.sg", make)

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        super().prepare(kernel, graph)
        self.input(kernel, graph)

    def summary(self, problem: str, graph: Graph) -> tuple[str, float]:
        """The pattern of the number that it prints, and the right number."""
        if self.PROBLEMS[problem][0][0] in ("bfs", "sssp"):
            return r"Tree \w+ (\d+) nodes", reached(graph, "bfs")
        if problem == "components":
            return r"There are (\d+)", count_components(graph)
        if problem == "triangles":
            return r"^(\d+) triangles", reference(graph, problem)[0]
        if problem == "sampled_betweenness":
            return r"^\d+:(\S+)", 1
        if problem == "betweenness":
            # It scores the root too, and divides by that highest score.
            scores = np.sort(reference(graph, problem))
            best = scores[-1] / (reached(graph, "bfs") - 1)
            return r"^\d+:\S+\n\d+:(\S+)", best
        return r"^\d+:(\S+)", reference(graph, "pagerank").max()

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        if "sources={sources}" not in kernel.arguments:
            return self.sample_from(graph.root, kernel, graph, repeat, limit)
        searches = [
            self.sample_from(source, kernel, graph, repeat, limit)
            for source in graph.sources
        ]
        worst = max(searches, key=lambda each: (each.error, not each.finished))
        seconds = sum(each.seconds for each in searches)
        return dataclasses.replace(worst, seconds=seconds)

    def sample_from(
        self, root: int, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        samples = []
        for name, *options in self.PROBLEMS[kernel.problem]:
            command: list[Word] = ["time", "--format=peak %M"]
            command += [self.directory / str(name), *options, "-n", repeat]
            command += ["-f", self.input(kernel, graph), "-r", root, "-a"]
            transcript = launch(command, limit, self.threads)
            if transcript.timed_out or transcript.failed:
                return unfinished(transcript, (limit - 1) / repeat)
            after = transcript.words_after
            samples.append(Sample(
                statistics.median(map(float, after("Trial Time:"))),
                error=check_summary(
                    transcript, *self.summary(kernel.problem, graph),
                    allows_overflow=name == "bc",
                ),
                stats={
                    "load_seconds": float(after("Read Time:")[0]),
                    "peak_rss_bytes": 1024 * int(after("peak ")[0]),
                },
            ))
        return best(samples)


class Gbbs(Threaded):
    """It draws its own priorities, so only its largest core can be checked."""

    PROBLEMS: ClassVar[dict[str, str]] = {
        "any_colouring": "GraphColoring",
        "any_independent_set": "MaximalIndependentSet",
        "bfs": "BFS",
        "colouring": "GraphColoring",
        "components": "Connectivity",
        "cores": "KCore",
        "independent_set": "MaximalIndependentSet",
        "matching": "MaximalMatching",
        "spanning_forest": "MinimumSpanningForest",
        "triangles": "Triangle",
    }

    def input(self, kernel: Kernel, graph: Graph) -> Path:
        weighted = kernel.problem == "spanning_forest"

        def make(path: Path) -> None:
            _, targets, weights = graph.edges()
            # A tuple's last member comes first in memory.
            rows = np.column_stack([weights, targets]) if weighted else targets
            size = 24 + graph.offsets.nbytes + rows.nbytes
            counts = np.array([graph.nodes, graph.arcs, size], "i8")
            write_arrays(path, counts, graph.offsets, rows)

        return graph.file("gbbs.wbin" if weighted else "gbbs.bin", make)

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        super().prepare(kernel, graph)
        self.input(kernel, graph)

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        # These remove edges from the graph that they have mapped.
        if kernel.problem in ("matching", "spanning_forest"):
            repeat = 1
        transcript = launch(
            ["env", f"PARLAY_NUM_THREADS={self.threads}",
             self.directory / self.PROBLEMS[kernel.problem], "-s", "-b",
             "-rounds", repeat, "-src", graph.root, self.input(kernel, graph)],
            limit,
        )
        if transcript.timed_out or transcript.failed:
            return unfinished(transcript, (limit - 1) / repeat)
        times = transcript.words_after("### Running Time:")
        sample = Sample(statistics.median(map(float, times)))
        if kernel.problem == "cores":
            largest = reference(graph, "cores").max()
            sample.error = check_summary(transcript, r"max\} = (\d+)", largest)
        return sample


class NetworKit(Threaded):
    """Its label propagation updates in place, so those labels are its own."""

    PROBLEMS = (
        "adamic_adar", "clustering", "cores", "cosine", "degree", "dijkstra",
        "eigenvector", "jaccard", "katz", "largest_component", "leiden",
        "louvain", "modularity", "node_triangles", "spanning_forest",
        "strong_components", "topological_order", "voted_labels",
    )

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        script = PROJECT / "bench" / "baselines" / "with_networkit.py"
        transcript = launch(
            [self.directory / "bin" / "python", "-I", script, kernel.problem,
             graph.csr(), graph.root, repeat],
            2 * limit, self.threads,
        )
        if transcript.timed_out or transcript.failed:
            return unfinished(transcript, 0)
        times = transcript.words_after("run ")
        sample = Sample(statistics.median(map(float, times)))
        for word in transcript.words_after("modularity "):
            sample.stats["modularity"] = float(word)
        if kernel.problem == "clustering":
            total = reference(graph, "clustering").sum()
            sample.error = check_summary(transcript, r"^sum (\S+)", total)
        return sample


@dataclasses.dataclass
class Gemini(Contender):
    """One rank, which takes a thread for each of the machine's cores."""

    directory: Path

    # It counts with the better of these, since neither wins on every graph.
    SETTINGS = ((), ("OMP_WAIT_POLICY=passive",))

    def input(self, kernel: Kernel, graph: Graph) -> Path:
        form = {"sssp": "weighted", "components": "one-way"}.get(
            kernel.problem, "plain"
        )

        def make(path: Path) -> None:
            sources, targets, weights = graph.edges()
            rows = np.column_stack(
                [sources, targets]
                + [weights.astype("f4").view("i4")] * (form == "weighted")
            )
            # Its `cc` adds the reverse of each edge.
            write_arrays(path, rows[sources < targets] if form == "one-way"
                         else rows)

        return graph.file(f"gemini.{form}", make)

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        super().prepare(kernel, graph)
        self.input(kernel, graph)

    def summary(self, problem: str, graph: Graph) -> tuple[str, float]:
        if problem == "bfs":
            return r"^found_vertices = (\d+)", reached(graph, problem)
        if problem == "components":
            return r"^components = (\d+)", count_components(graph)
        values = reference(graph, problem)
        if problem == "sssp":
            return r"^distance\S+=(\S+)", values[np.isfinite(values)].max()
        return r"^pr\[\S+=(\S+)", values.max() * graph.nodes

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        return best([
            self.sample_with(settings, kernel, graph, repeat, limit)
            for settings in self.SETTINGS
        ])

    def sample_with(
        self, settings: Sequence[str], kernel: Kernel, graph: Graph,
        repeat: int, limit: float,
    ) -> Sample:
        pattern, expected = self.summary(kernel.problem, graph)

        def times(transcript: Transcript) -> list[float]:
            words = transcript.words_after("exec_time=")
            return [float(word.removesuffix("(s)")) for word in words]

        def enough(transcript: Transcript) -> bool:
            """It always runs six times, so it is stopped after an answer."""
            return bool(re.match(pattern, transcript.lines[-1])) and (
                len(times(transcript)) >= repeat or sum(times(transcript)) > 1
            )

        name = "cc" if kernel.problem == "components" else kernel.problem
        last = ROUNDS if name == "pagerank" else graph.root
        transcript = launch(
            ["stdbuf", "-oL", "env", "OMPI_MCA_ess_singleton_isolated=1",
             *settings, self.directory / "toolkits" / name,
             self.input(kernel, graph), graph.nodes, last],
            limit,
            enough=enough,
        )
        loaded = min(transcript.arrivals, default=limit)
        if transcript.timed_out or transcript.failed:
            return unfinished(transcript, limit - loaded)
        return Sample(
            statistics.median(times(transcript)),
            error=check_summary(transcript, pattern, expected),
            stats={"load_seconds": loaded},
        )
