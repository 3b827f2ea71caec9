"""The benchmark's graphs, each in the forms that the contenders read.

`kron`, `urand` and `road` come from `gm-graph generate`. They are symmetric,
without parallel edges or self-loops. Their weights are fractions from 0.01 to
2.55; a program whose weights are integers gets them in hundredths. `list` is
one path in shuffled order, and `geometric` joins close points in a cube, with
shuffled ids. `star` has its hub at 0, and `dag` the arcs of kron that lead
to a larger node. Nodes are numbered from 0.
"""

import functools
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import scipy.sparse
import scipy.sparse.csgraph
from workspace import PROJECT, Workspace, cached, execute, progress

Array = npt.NDArray[Any]

NAMES = ["kron", "urand", "road"]


def write_arrays(path: Path, *arrays: Array) -> None:
    with open(path, "wb") as file:
        for array in arrays:
            array.tofile(file)


def write_text(path: Path, header: str, separator: str, *rows: Array) -> None:
    line = separator.join(["{}"] * len(rows)) + "\n"
    with open(path, "w") as file:
        file.write(header)
        file.writelines(map(line.format, *(row.tolist() for row in rows)))


class Graph:
    def __init__(self, workspace: Workspace, name: str, scale: int) -> None:
        self.workspace = workspace
        self.name = name
        self.scale = scale
        at_scale_20 = {"list": 10**7, "geometric": 5 * 10**6}.get(name, 1 << 20)
        self.nodes = at_scale_20 << scale >> 20

    def file(self, name: str, make: Callable[[Path], object]) -> Path:
        """A file derived from this graph, made on first use."""
        path = self.workspace.cache / f"{self.name}-{self.scale}" / name
        if not path.exists():
            progress(f"making {path}")
        return cached(path, make)

    def ages(self) -> Array:
        return np.random.default_rng(1).integers(0, 80, self.nodes, "i4")

    def generate(self, path: Path) -> None:
        kind = {"kron": "kronecker", "urand": "uniform", "road": "grid"}
        drop = ["--drop", "0.25"] * (self.name == "road")
        execute(
            self.workspace.tools / "gm-graph", "generate", kind[self.name],
            "--scale", self.scale, *drop, path,
        )

    def generated(self) -> tuple[Path, int]:
        """A .gmg file and its first hub, without a pass through text."""
        file = self.file("generated.gmg", self.generate)

        def find_hub(path: Path) -> None:
            source = PROJECT / "bench/programs/hub.gm"
            program = self.workspace.compile(source, [])
            path.write_text(execute(program, file, "--json"))

        report = json.loads(self.file("hub.json", find_hub).read_text())
        return file, report["return"]

    def text(self) -> Path:
        def shuffled_list(path: Path) -> None:
            order = np.random.default_rng(1).permutation(self.nodes)
            write_text(path, "", " ", order[1:], order[:-1])

        def star(path: Path) -> None:
            leaves = np.arange(1, self.nodes)
            ends = np.append(0 * leaves, leaves)
            write_text(path, "", " ", ends, ends[::-1])

        def dag(path: Path) -> None:
            tails, heads, _ = Graph(self.workspace, "kron", self.scale).edges()
            rising = tails < heads
            write_text(path, "", " ", tails[rising], heads[rising])

        makers = {"list": shuffled_list, "star": star, "dag": dag}
        return self.file("edges.txt", makers.get(self.name, self.generate))

    def node_table(self) -> Path:
        ids = np.arange(self.nodes)
        return self.file(
            "nodes.csv",
            lambda path: write_text(
                path, "id,label,age\n", ",", ids, ids, self.ages()
            ),
        )

    def gmg(self, fractional: bool = False) -> Path:
        def make(path: Path) -> None:
            tool = self.workspace.tools / "gm-graph"
            if self.name == "geometric":
                size = ["--nodes", str(self.nodes), "--degree", "16"]
                execute(tool, "generate", "geometric", *size, path)
                return
            table = ["--nodes", str(self.node_table())] * (self.name != "list")
            text = self.text()
            if fractional:
                rows = text.read_bytes().replace(b"\n", b"e-2\n")
                text = self.workspace.scratch / "fractional.txt"
                text.write_bytes(rows)
            execute(tool, "convert", text, path, *table)

        return self.file("fractional.gmg" if fractional else "graph.gmg", make)

    def csr(self) -> Path:
        """Two 64-bit counts, 64-bit offsets, and then, 32 bits wide, the
        targets, the weights in hundredths and each node's age."""

        def make(path: Path) -> None:
            rows = np.loadtxt(self.text(), dtype="i4", ndmin=2)
            weights = rows[:, 2] if rows.shape[1] > 2 else np.ones(len(rows))
            matrix = scipy.sparse.csr_matrix(
                (weights, (rows[:, 0], rows[:, 1])), (self.nodes, self.nodes)
            )
            assert matrix.nnz == len(rows), "the graph has parallel edges"
            write_arrays(
                path,
                np.array([self.nodes, matrix.nnz], "i8"),
                matrix.indptr.astype("i8"),
                matrix.indices.astype("i4"),
                matrix.data.astype("i4"),
                self.ages(),
            )

        return self.file("graph.csr", make)

    @functools.cached_property
    def offsets(self) -> Array:
        return np.fromfile(self.csr(), "i8", self.nodes + 1, offset=16)

    @property
    def arcs(self) -> int:
        return int(self.offsets[-1])

    def degrees(self) -> Array:
        return np.diff(self.offsets)

    def edges(self) -> tuple[Array, Array, Array]:
        """Sources, targets and weights in hundredths, in row order."""
        start = 16 + 8 * (self.nodes + 1)
        both = np.fromfile(self.csr(), "i4", 2 * self.arcs, offset=start)
        sources = np.repeat(np.arange(self.nodes, dtype="i4"), self.degrees())
        return sources, both[: self.arcs], both[self.arcs:]

    def matrix(self) -> Any:
        _, targets, weights = self.edges()
        return scipy.sparse.csr_matrix(
            (weights.astype("f8"), targets, self.offsets),
            (self.nodes, self.nodes),
        )

    @functools.cached_property
    def root(self) -> int:
        """The hub; on the road, the giant component's node nearest a corner."""
        if self.name != "road":
            return int(self.degrees().argmax())

        def make(path: Path) -> None:
            _, part = scipy.sparse.csgraph.connected_components(self.matrix())
            giant = np.bincount(part).argmax()
            path.write_text(str(np.flatnonzero(part == giant)[0]))

        return int(self.file("root", make).read_text())

    @functools.cached_property
    def sources(self) -> list[int]:
        """Sixteen nodes that the root reaches."""

        def make(path: Path) -> None:
            reached, _ = scipy.sparse.csgraph.breadth_first_order(
                self.matrix(), self.root
            )
            chosen = np.random.default_rng(1).choice(reached, 16, replace=False)
            path.write_text(" ".join(map(str, chosen)))

        return list(map(int, self.file("sources", make).read_text().split()))
