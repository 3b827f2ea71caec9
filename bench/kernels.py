"""The programs that are measured."""

import dataclasses
from pathlib import Path

from answers import DAMPING, OLDER_THAN, ROUNDS
from workspace import PROJECT


@dataclasses.dataclass(frozen=True)
class Kernel:
    source: Path
    problem: str  # What it computes: a key of `SOLVERS` or of `JUDGES`.
    column: str | None  # The node property that holds the answer.
    arguments: tuple[str, ...] = ()  # They may name {root} and {sources}.
    returns: bool = False  # Whether the return value is part of the answer.
    tolerance: float = 1e-9  # Relative, for an answer that is not whole.
    of_edges: bool = False  # Whether `column` is an edge property instead.

    @property
    def name(self) -> str:
        return self.source.name.removesuffix(".gm")

    @property
    def finds_communities(self) -> bool:
        """Whether it returns a modularity, which the report shows."""
        return self.column == "community" and self.returns

    @property
    def fractional(self) -> bool:
        """Whether it reads the weights as fractions, not in hundredths."""
        return self.problem in ("real_sssp", "dijkstra", "likeliest_path")


PROGRAMS = PROJECT / "bench" / "programs"
SPELLED = PROJECT / "bench" / "spellings"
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


def bundled(
    name: str, problem: str, column: str, *arguments: str
) -> Kernel:
    return Kernel(
        ALGORITHMS / f"{name}.gm", problem, column, arguments,
        returns=problem in ("louvain", "leiden"), of_edges=column == "score",
    )


CLUSTERING = bundled("local_clustering", "clustering", "coefficient")
LABELS = bundled("label_propagation", "voted_labels", "label", "max_rounds=10")
# The six kernels of LDBC Graphalytics.
GRAPHALYTICS = [*LIBRARY[:4], LABELS, CLUSTERING]
# Those that intersect rows.
WEDGES = [
    TRIANGLES,
    CLUSTERING,
    bundled("node_triangles", "node_triangles", "triangles"),
    bundled("jaccard", "jaccard", "score"),
    bundled("cosine", "cosine", "score"),
    bundled("adamic_adar", "adamic_adar", "score"),
]
FROM_SOURCES = "sources={sources}"
BUNDLED = [
    *LIBRARY[:4],
    LABELS,
    *WEDGES,
    bundled("betweenness", "sampled_betweenness", "centrality", FROM_SOURCES),
    bundled("closeness", "closeness", "centrality", FROM_SOURCES),
    bundled("harmonic", "harmonic", "centrality", FROM_SOURCES),
    bundled("degree", "degree", "centrality"),
    bundled("eigenvector", "eigenvector", "centrality", *ITERATED[1:]),
    bundled("katz", "katz", "centrality", *ITERATED[1:]),
    bundled("louvain", "louvain", "community"),
    bundled("leiden", "leiden", "community"),
    bundled("kcore", "cores", "core"),
    bundled("colouring", "any_colouring", "colour"),
    bundled("independent_set", "any_independent_set", "in_set"),
    bundled("strong_components", "strong_components", "component"),
    bundled("dijkstra", "dijkstra", "dist", *FROM_ROOT),
    bundled("shiloach_vishkin", "components", "component"),
    bundled("largest_component", "largest_component", "node"),
    bundled("topological_order", "topological_order", "level"),
    Kernel(
        ALGORITHMS / "modularity.gm", "modularity", None, ("community=age",),
        returns=True, tolerance=1e-6,
    ),
    *(
        Kernel(ALGORITHMS / f"{name}.palgol", problem, column, arguments)
        for name, problem, column, arguments in (
            ("spanning_forest", "spanning_forest", "Link.fst", ()),
            ("sssp", "real_sssp", "Dist", FROM_ROOT),
            ("pagerank", "conserving_pagerank", "Rank", ITERATED[::2]),
            ("shiloach_vishkin", "components", "Parent", ()),
            ("strong_components", "strong_components", "Component", ()),
        )
    ),
]


def spelled(
    problem: str, column: str | None, names: str, *arguments: str
) -> list[Kernel]:
    """The programs of spellings/ that solve one problem."""
    return [
        Kernel(
            next(SPELLED.glob(f"{name}.*")), problem,
            # Palgol's fields start with a capital.
            column and column.title() if name.endswith(("fix", "steps"))
            else column,
            arguments, column is None,
        )
        for name in names.split()
    ]


PARALLEL_SPELLINGS = [
    *spelled(
        "real_sssp", "dist",
        "sssp_parent sssp_pulled sssp_buffered sssp_set sssp_compared sssp_fix",
        *FROM_ROOT,
    ),
    Kernel(ALGORITHMS / "sssp.palgol", "real_sssp", "Dist", FROM_ROOT),
    *spelled(
        "likeliest_path", "chance", "reliable_pushed reliable_pulled",
        *FROM_ROOT,
    ),
    *spelled("bfs", "hops", "bfs_builtin bfs_pulled bfs_guarded", *FROM_ROOT),
    *spelled(
        "components", "island",
        "components_pulled components_pushed components_flooded components_fix",
    ),
    *spelled("pagerank", "score", "pagerank_pushed", *ITERATED),
    *spelled("pagerank", "score", "pagerank_steps", ITERATED[0], ITERATED[2]),
    *spelled(
        "farness", "far", "farness_parallel farness_serial", "sources={sources}"
    ),
    *spelled(
        "sampled_betweenness", "centrality", "between_parallel",
        "sources={sources}",
    ),
    Kernel(
        ALGORITHMS / "betweenness.gm", "sampled_betweenness", "centrality",
        ("sources={sources}",),
    ),
    *spelled("colouring", "colour", "colouring_set colouring_counted"),
    *spelled(
        "independent_set", "chosen", "independent_flags independent_steps"
    ),
    *spelled("matching", "mate", "matching_handshake"),
    *spelled("cores", "core", "cores_peeled cores_nested"),
    *spelled(
        "triangles", None, "triangles_common triangles_tested triangles_sets"
    ),
    *spelled("clustering", "coefficient", "clustering_sets clustering_common"),
    *spelled("voted_labels", "community", "labels_voted labels_buffered"),
]
# Written after the passes, so that none was made for them.
LATER_SPELLINGS = [
    *spelled("widest_path", "width", "widest_pulled", *FROM_ROOT),
    *spelled("bfs", "hops", "bfs_fix bfs_sets", *FROM_ROOT),
    *spelled("components", "island", "components_jumping components_flags"),
    *spelled("real_sssp", "dist", "sssp_limited", *FROM_ROOT),
    *spelled("cores", "core", "cores_indexed"),
    *spelled("independent_set", "chosen", "independent_counted"),
    *spelled("matching", "mate", "matching_steps"),
    *spelled("pagerank", "score", "pagerank_edges", ITERATED[0], ITERATED[2]),
]
SEQUENTIAL_SPELLINGS = [
    *spelled("real_sssp", "dist", "dijkstra_map", *FROM_ROOT),
    *spelled("bfs", "hops", "bfs_queue", *FROM_ROOT),
    *spelled("dfs", "entered", "dfs_builtin", *FROM_ROOT),
]

RELAX = Kernel(PROGRAMS / "relax.gm", "one", None, (), True, 2**-10)
UNORDERED = dataclasses.replace(RELAX, source=PROGRAMS / "relax_unordered.gm")

SHILOACH_VISHKIN = Kernel(
    ALGORITHMS / "shiloach_vishkin.gm", "components", "component"
)
LIST_RANKING = Kernel(
    ALGORITHMS / "list_ranking.gm", "list_ranking", "position"
)
