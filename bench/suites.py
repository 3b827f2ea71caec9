"""What is compared with what.

A suite is a list of cells. A cell is one kernel on one graph, with contenders
that take turns. The one called `gm` is ours at its best, and each ratio is its
time over another's.
"""

import dataclasses
import filecmp
import statistics
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import inputs
import kernels
from contenders import Baseline, Compiled, Contender
from grape import Grape
from kernels import Kernel
from peers import Best, Gapbs, Gbbs, Gemini, NetworKit
from workspace import Workspace

PEERS = ["disgco", "gapbs", "gbbs", "gemini", "gm_comp", "grape", "networkit"]


@dataclasses.dataclass
class Cell:
    kernel: Kernel
    graph: str
    contenders: dict[str, Contender]
    shrink: int = 0  # How far the graph's scale is below the suite's.


@dataclasses.dataclass
class Setting:
    workspace: Workspace
    peers: dict[str, Path]
    cores: int  # Our ranks, and the threads of a shared-memory peer.
    wanted: Callable[[Kernel], bool]

    def baseline(self, name: str) -> Callable[[Kernel], Path]:
        return lambda kernel: self.workspace.baseline(name)

    def peer(self, name: str) -> Callable[[Kernel], Path]:
        return lambda kernel: self.peers[name] / kernel.problem


def textbook(setting: Setting) -> Iterator[Cell]:
    """The plain programs, beside OpenMP and the peers that run the same."""
    cores = setting.cores
    for kernel in kernels.TEXTBOOK:
        field: dict[str, Contender] = {
            "gm": Compiled(cores),
            "openmp": Baseline(setting.baseline("openmp"), threads=cores),
        }
        if kernel not in (kernels.TEENS, kernels.REAL_SSSP):
            if "gm_comp" in setting.peers:
                field["gm_comp"] = Baseline(setting.peer("gm_comp"), 0, cores)
            if "gemini" in setting.peers:
                field["gemini"] = Gemini(setting.peers["gemini"])
            if "disgco" in setting.peers:
                field["disgco"] = Baseline(setting.peer("disgco"), cores)
        for graph in inputs.NAMES:
            yield Cell(kernel, graph, field)


def library(setting: Setting) -> Iterator[Cell]:
    """The bundled algorithms, beside the GAP suite."""
    field: dict[str, Contender] = {"gm": Compiled(setting.cores)}
    if "gapbs" in setting.peers:
        field["gapbs"] = Gapbs(setting.peers["gapbs"], setting.cores)
    for kernel in kernels.LIBRARY:
        for graph in inputs.NAMES:
            yield Cell(kernel, graph, field)


def graphalytics(setting: Setting) -> Iterator[Cell]:
    """The six kernels of LDBC Graphalytics, beside libgrape-lite."""
    field: dict[str, Contender] = {"gm": Compiled(setting.cores)}
    if "grape" in setting.peers:
        field["grape"] = Grape(setting.peers["grape"], setting.cores)
    for kernel in kernels.GRAPHALYTICS:
        yield Cell(kernel, "kron", field, 2 * (kernel == kernels.CLUSTERING))
        yield Cell(kernel, "road", field)


def bundled(setting: Setting) -> Iterator[Cell]:
    """The bundled algorithms that a peer has, each beside the best of them."""
    kinds: dict[str, type[Gapbs | Gbbs | NetworKit | Grape]] = {
        "gapbs": Gapbs, "gbbs": Gbbs, "networkit": NetworKit, "grape": Grape
    }
    for kernel in kernels.BUNDLED:
        peers: list[Contender] = [
            kind(setting.peers[name], setting.cores)
            for name, kind in kinds.items()
            if name in setting.peers and kernel.problem in kind.PROBLEMS
        ]
        field: dict[str, Contender] = {"gm": Compiled(setting.cores)}
        if peers:
            field["best"] = Best(peers)
        if kernel.problem == "topological_order":
            yield Cell(kernel, "dag", field, shrink=2)
            continue
        yield Cell(kernel, "kron", field, shrink=2)
        yield Cell(kernel, "road", field)
        if kernel in kernels.WEDGES:
            yield Cell(kernel, "star", field)


def respelled(setting: Setting) -> Iterator[Cell]:
    """Other spellings of the plain programs, beside those."""
    for variant, plain in kernels.RESPELLED.items():
        for graph in inputs.NAMES:
            yield Cell(variant, graph, {
                "gm": Compiled(setting.cores),
                "plain": Compiled(setting.cores, stand_in=plain),
            })


def chains(setting: Setting) -> Iterator[Cell]:
    """Pointer jumping, beside hand-written MPI."""
    field: dict[str, Contender] = {
        "gm": Compiled(setting.cores),
        "mpi": Baseline(setting.baseline("mpi"), setting.cores),
    }
    for graph in inputs.NAMES:
        yield Cell(kernels.SHILOACH_VISHKIN, graph, field)
    yield Cell(kernels.LIST_RANKING, "list", field)


def scaling(setting: Setting) -> Iterator[Cell]:
    """The plain programs on one rank, and over TCP on loopback."""
    for kernel in (
        kernels.BFS, kernels.REAL_SSSP, kernels.PAGERANK, kernels.COMPONENTS
    ):
        for graph in ("kron", "urand"):
            yield Cell(kernel, graph, {
                "gm": Compiled(setting.cores),
                "one-rank": Compiled(1),
                "tcp": Compiled(setting.cores, tcp=True),
            })


def spellings(
    setting: Setting, programs: Sequence[Kernel] = kernels.PARALLEL_SPELLINGS
) -> Iterator[Cell]:
    """Programs as users write them, each beside the best peer at hand."""
    peers, cores = setting.peers, setting.cores
    kinds: dict[str, type[Gapbs | Gbbs | NetworKit]] = {
        "gapbs": Gapbs, "gbbs": Gbbs, "networkit": NetworKit
    }
    for kernel in programs:
        field: dict[str, Contender] = {"gm": Compiled(cores)}
        for name, kind in kinds.items():
            if name in peers and kernel.problem in kind.PROBLEMS:
                field.setdefault("peer", kind(peers[name], cores))
        # The wedges of kron take too long at full size.
        has_wedges = kernel.problem in ("triangles", "clustering")
        yield Cell(kernel, "kron", field, shrink=2 * has_wedges)
        # GBBS's matching does not end on road.
        is_alone = kernel.problem == "matching"
        yield Cell(kernel, "road", {"gm": field["gm"]} if is_alone else field)


def later(setting: Setting) -> Iterator[Cell]:
    """Ten more, which were written after the passes."""
    return spellings(setting, kernels.LATER_SPELLINGS)


def sequential(setting: Setting) -> Iterator[Cell]:
    """Programs that are sequential throughout, beside plain C++."""
    for kernel in kernels.SEQUENTIAL_SPELLINGS:
        for graph in ("kron", "road"):
            yield Cell(kernel, graph, {
                "gm": Compiled(setting.cores),
                "one-rank": Compiled(1),
                "c++": Baseline(setting.baseline("sequential")),
            })


def threads(setting: Setting) -> Iterator[Cell]:
    """One rank with a thread for each core, beside one thread and ranks."""
    for kernel in (
        kernels.PAGERANK, kernels.REAL_SSSP, kernels.BFS, kernels.COMPONENTS
    ):
        for graph in ("kron", "urand", "road"):
            yield Cell(kernel, graph, {
                "gm": Compiled(1, threads=setting.cores),
                "one-thread": Compiled(1),
                "ranks": Compiled(setting.cores),
            })


def sweeps(setting: Setting) -> Iterator[Cell]:
    """Ten sweeps by `laika`, beside other orders and no order at all."""
    cores, laika = setting.cores, ("--sweep=laika",)
    hilbert = ("--partition", "hilbert")
    unordered = kernels.UNORDERED
    yield Cell(kernels.RELAX, "geometric", {
        "gm": Compiled(cores, laika),
        "unordered": Compiled(cores, stand_in=unordered, options=hilbert),
        "input-order": Compiled(cores, stand_in=unordered),
        "one-rank": Compiled(1, laika),
        "threads": Compiled(1, laika, threads=cores),
        "chromatic": Compiled(cores, ("--sweep=chromatic",), options=hilbert),
        "dag": Compiled(cores, ("--sweep=dag",), options=hilbert),
    })


def modes(setting: Setting, tcp: bool = False) -> Iterator[Cell]:
    """Rounds of messages, beside `--async` and `--transport rma`."""
    cores = setting.cores
    for kernel in (kernels.REAL_SSSP, kernels.COMPONENTS, kernels.PAGERANK):
        field: dict[str, Contender] = {
            "gm": Compiled(cores, tcp=tcp),
            "rma": Compiled(cores, tcp=tcp, options=("--transport", "rma")),
        }
        if kernel != kernels.PAGERANK:
            field["async"] = Compiled(cores, ("--async",), tcp)
        for graph in ("kron", "road"):
            yield Cell(kernel, graph, field)


def modes_tcp(setting: Setting) -> Iterator[Cell]:
    """The same three, over TCP on loopback."""
    return modes(setting, tcp=True)


def levels(setting: Setting) -> Iterator[Cell]:
    """The plain programs at -O0 and -O1, and the Parallel BGL."""
    for kernel in kernels.TEXTBOOK:
        field: dict[str, Contender] = {
            "gm": Compiled(setting.cores),
            "O1": Compiled(setting.cores, ("-O1",)),
            "O0": Compiled(setting.cores, ("-O0",)),
            "O0-one-rank": Compiled(1, ("-O0",)),
        }
        if kernel in (kernels.BFS, kernels.SSSP):
            field["pbgl"] = Baseline(setting.baseline("pbgl"), setting.cores)
        yield Cell(kernel, "kron", field)


def ablation(setting: Setting, tcp: bool = False) -> Iterator[Cell]:
    """Each pass switched off alone, wherever that changes the executable."""
    workspace = setting.workspace
    for kernel, graph in [
        (kernels.BFS, "kron"),
        (kernels.REAL_SSSP, "road"),
        (kernels.REAL_SSSP, "urand"),
        (kernels.PAGERANK, "kron"),
        (kernels.TRIANGLES, "urand"),
        (kernels.SHILOACH_VISHKIN, "kron"),
        (kernels.LIST_RANKING, "list"),
    ]:
        if not setting.wanted(kernel):
            continue
        field: dict[str, Contender] = {"gm": Compiled(setting.cores, tcp=tcp)}
        whole = workspace.compile(kernel.source, ())
        for name in workspace.passes():
            flags = (f"--disable={name}",)
            without = workspace.compile(kernel.source, flags)
            if not filecmp.cmp(whole, without, shallow=False):
                field[name] = Compiled(setting.cores, flags, tcp)
        yield Cell(kernel, graph, field)


def ablation_tcp(setting: Setting) -> Iterator[Cell]:
    """Each pass switched off alone, over TCP on loopback."""
    return ablation(setting, tcp=True)


def ranks(setting: Setting) -> Iterator[Cell]:
    """Traffic and memory on more ranks than there are cores."""
    for kernel in (kernels.REAL_SSSP, kernels.PAGERANK):
        counts = (1, 2, 4, 8, 16, 32)
        yield Cell(kernel, "kron", {str(n): Compiled(n) for n in counts})


@dataclasses.dataclass
class Suite:
    cells: Callable[[Setting], Iterator[Cell]]
    scale: int = 20  # A graph has 2^scale nodes.
    rounds: int = 3  # The most launches of one contender.
    repeat: int = 3  # The most runs in one launch.
    limit: float = 20  # The most seconds for one launch.
    average: Callable[[list[float]], float] = statistics.median  # Of launches.


SUITES = {
    "textbook": Suite(textbook),
    "library": Suite(library, limit=40),
    "graphalytics": Suite(graphalytics, limit=60),
    "bundled": Suite(bundled, rounds=1),
    "respelled": Suite(respelled),
    "spellings": Suite(spellings, limit=40),
    "later": Suite(later, limit=40),
    "chains": Suite(chains),
    "scaling": Suite(scaling),
    "sequential": Suite(sequential, limit=40),
    # A shared core has a fast and a slow state, and two cores are less often
    # both fast than one. So medians would compare different states.
    "threads": Suite(threads, average=statistics.fmean),
    "sweeps": Suite(sweeps, rounds=2, limit=90),
    "modes": Suite(modes),
    "modes-tcp": Suite(modes_tcp),
    "levels": Suite(levels, scale=16, limit=10),
    "ablation": Suite(ablation, scale=16, rounds=1, repeat=1, limit=4),
    "ablation-tcp": Suite(ablation_tcp, scale=16, rounds=1, repeat=1, limit=4),
    "ranks": Suite(ranks, scale=18, rounds=1, repeat=1, limit=120),
}
