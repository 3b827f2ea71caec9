"""libgrape-lite, as its makers build it. It writes its answer out, so all of
that is checked."""

import dataclasses
import shutil
from collections.abc import Collection
from pathlib import Path
from typing import ClassVar

import numpy as np
from answers import DAMPING, ROUNDS, mistake, reference
from contenders import Contender, Sample, unfinished
from inputs import Array, Graph, write_text
from kernels import Kernel
from launch import launch, mpirun
from peers import best
from workspace import Word

APPLICATIONS: dict[str, list[Word]] = {
    "bfs": ["bfs"],
    "real_sssp": ["sssp"],
    "conserving_pagerank": [
        "pagerank", f"--pr_d={DAMPING}", f"--pr_mr={ROUNDS}"
    ],
    "components": ["wcc"],
    "voted_labels": ["cdlp", "--cdlp_mr=10"],
    "clustering": ["lcc"],
}


def read_answer(folder: Path, problem: str) -> Array:
    """The values by node, in the form of our references."""
    rows = np.concatenate([np.loadtxt(p, ndmin=2) for p in folder.iterdir()])
    values: Array = rows[rows[:, 0].argsort(), 1]
    if problem == "components":
        _, least, part = np.unique(values, True, True)
        return np.array(least[part], "f8")
    return np.where(values > 1e18, np.inf, values)


@dataclasses.dataclass
class Grape(Contender):
    """It counts with the better of a rank and a thread for each core."""

    directory: Path
    cores: int

    PROBLEMS: ClassVar[Collection[str]] = APPLICATIONS

    def files(self, graph: Graph) -> list[str]:
        def edges(path: Path) -> None:
            sources, targets, weights = graph.edges()
            once = sources < targets
            write_text(
                path, "", " ", sources[once], targets[once], weights[once] / 100
            )

        def nodes(path: Path) -> None:
            write_text(path, "", " ", np.arange(graph.nodes))

        return [
            f"--efile={graph.file('grape.e', edges)}",
            f"--vfile={graph.file('grape.v', nodes)}",
            f"--vertex_num={graph.nodes}", f"--edge_num={graph.arcs // 2}",
        ]

    def prepare(self, kernel: Kernel, graph: Graph) -> None:
        super().prepare(kernel, graph)
        self.files(graph)

    def sample(
        self, kernel: Kernel, graph: Graph, repeat: int, limit: float
    ) -> Sample:
        return best([
            self.sample_on(ranks, kernel, graph, limit)
            for ranks in sorted({1, self.cores})
        ])

    def sample_on(
        self, ranks: int, kernel: Kernel, graph: Graph, limit: float
    ) -> Sample:
        folder = graph.workspace.scratch / "grape"
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        threads = self.cores // ranks
        transcript = launch(
            [*mpirun(ranks), "--bind-to", "none", self.directory / "run_app",
             "--application", *APPLICATIONS[kernel.problem], "--opt",
             *self.files(graph), f"--out_prefix={folder}",
             f"--bfs_source={graph.root}", f"--sssp_source={graph.root}",
             f"--app_concurrency={threads}", f"--load_concurrency={threads}"],
            limit,
        )
        if transcript.timed_out or transcript.failed:
            return unfinished(transcript, 0)
        after = transcript.words_after
        return Sample(
            sum(map(float, after(" - run algorithm:"))),
            error=mistake(
                read_answer(folder, kernel.problem),
                reference(graph, kernel.problem), 1e-6,
            ),
            stats={"load_seconds": float(after(" - load graph:")[0])},
        )
