"""The programs that are measured."""

import dataclasses
from pathlib import Path

from answers import DAMPING, OLDER_THAN, ROUNDS
from workspace import PROJECT


@dataclasses.dataclass(frozen=True)
class Kernel:
    source: Path
    problem: str  # What it computes: a key of `answers.SOLVERS`.
    column: str | None  # The node property that holds the answer.
    arguments: tuple[str, ...] = ()  # {root} stands for the graph's root.
    returns: bool = False  # Whether the return value is part of the answer.
    tolerance: float = 1e-9  # Relative, for an answer that is not whole.

    @property
    def name(self) -> str:
        return self.source.name.removesuffix(".gm")

    @property
    def fractional(self) -> bool:
        """Whether it reads the weights as fractions, not in hundredths."""
        return self.problem == "real_sssp"


PROGRAMS = PROJECT / "bench" / "programs"
ALGORITHMS = PROJECT / "algorithms"
FROM_ROOT = ("root={root}",)
ITERATED = (f"damping={DAMPING}", "tolerance=0", f"max_rounds={ROUNDS}")

BFS = Kernel(PROGRAMS / "bfs.gm", "bfs", "hops", FROM_ROOT)
SSSP = Kernel(PROGRAMS / "sssp.gm", "sssp", "dist", FROM_ROOT)
REAL_SSSP = Kernel(PROGRAMS / "sssp_double.gm", "real_sssp", "dist", FROM_ROOT)
PAGERANK = Kernel(PROGRAMS / "pagerank.gm", "pagerank", "score", ITERATED)
COMPONENTS = Kernel(PROGRAMS / "components.gm", "components", "label")
TEENS = Kernel(
    PROGRAMS / "teens.gm", "teens", "teens", (f"older_than={OLDER_THAN}",), True
)
TEXTBOOK = [BFS, SSSP, REAL_SSSP, PAGERANK, COMPONENTS, TEENS]

WIDEST = Kernel(PROGRAMS / "widest_path.gm", "widest_path", "width", FROM_ROOT)
# Each variant, with the plain program that it should keep up with.
RESPELLED = {
    Kernel(PROGRAMS / "bfs_levels.gm", "bfs", "depth", FROM_ROOT): BFS,
    Kernel(PROGRAMS / "bfs_counter.gm", "bfs", "depth", FROM_ROOT): BFS,
    Kernel(PROGRAMS / "sssp_reworded.gm", "sssp", "cost", FROM_ROOT): SSSP,
    Kernel(PROGRAMS / "sssp_long.gm", "sssp", "dist", FROM_ROOT): SSSP,
    WIDEST: SSSP,
}

TRIANGLES = Kernel(ALGORITHMS / "triangles.gm", "triangles", None, (), True)
LIBRARY = [
    Kernel(ALGORITHMS / "bfs.gm", "bfs", "hops", FROM_ROOT),
    Kernel(ALGORITHMS / "sssp.gm", "real_sssp", "dist", FROM_ROOT),
    Kernel(ALGORITHMS / "pagerank.gm", "conserving_pagerank", "rank", ITERATED),
    Kernel(ALGORITHMS / "components.gm", "components", "component"),
    Kernel(
        ALGORITHMS / "betweenness.gm", "betweenness", "centrality",
        ("sources={root}",),
    ),
    TRIANGLES,
]

DIJKSTRA = Kernel(ALGORITHMS / "dijkstra.gm", "real_sssp", "dist", FROM_ROOT)
DFS = Kernel(PROGRAMS / "dfs.gm", "dfs", "entered", FROM_ROOT)

RELAX = Kernel(PROGRAMS / "relax.gm", "one", None, (), True, 2**-10)
UNORDERED = dataclasses.replace(RELAX, source=PROGRAMS / "relax_unordered.gm")

SHILOACH_VISHKIN = Kernel(
    ALGORITHMS / "shiloach_vishkin.gm", "components", "component"
)
LIST_RANKING = Kernel(
    ALGORITHMS / "list_ranking.gm", "list_ranking", "position"
)
