"""A graph that is loaded once, and the runs on it."""

import os
import sys
import traceback
import warnings
import weakref
import zlib
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from . import _core, _programs, _session
from ._arguments import argument_of, words_of
from ._columns import Table, table_of, table_of_arrow
from ._errors import Error, RunError
from ._ids import holds_objects, number_objects, with_id_column
from ._programs import Program
from ._results import Origin, Result, objects_of, result_of


class Graph:
    """A graph in memory, with the columns of its input.

    `read` and the methods `from_*` make one. Their `options` are those of a
    program's command line, on input: `undirected=True`, `simple=True`,
    `missing="skip"`, `missing={"amount": 0}`, `partition="metis"` and so on. A
    missing value counts only in the ends, and in the columns that a run reads.

    Under mpirun, every process makes the same calls in the same order, and
    gives its own share of the edges.

    Attributes:
        num_nodes: How many nodes it has.
        num_edges: The same for edges. An undirected one counts twice.
        description: How the input was read.
    """

    def __init__(self, graph: _core.Graph, origin: Origin) -> None:
        self.num_nodes: int = graph.num_nodes
        self.num_edges: int = graph.num_edges
        self.description: str = graph.description
        self._origin = origin
        self._serial = _session.keep(graph)
        weakref.finalize(self, _session.drop, self._serial).atexit = False

    def __repr__(self) -> str:
        sizes = f"{self.num_nodes} nodes and {self.num_edges} edges"
        return f"<gm_mlir.Graph of {sizes}>"

    def __reduce__(self) -> Any:
        raise TypeError("a Graph cannot be copied or pickled")

    @staticmethod
    def from_pandas(
        edges: pd.DataFrame,
        source: Hashable = "source",
        target: Hashable = "target",
        *,
        columns: Sequence[Hashable] | None = None,
        nodes: Any = None,
        **options: Any,
    ) -> "Graph":
        """A graph with an edge for each row.

        Args:
            source, target: The columns of the ends.
            columns: The others to keep; by default all.
            nodes: More nodes and their columns: a data frame with the ids in
                its index or in the column `nodes_id`, a list of ids, or a file.
        """
        if columns is not None:
            edges = edges[list(dict.fromkeys([source, target, *columns]))]
        ends = _name_ends(edges.columns, source, target)
        has_objects = any(
            end in edges and holds_objects(edges[end]) for end in ends.values()
        )
        return _from_frame(edges, nodes, ends | options, has_objects)

    @staticmethod
    def from_arrow(
        edges: Any,
        source: str = "source",
        target: str = "target",
        *,
        columns: Sequence[str] | None = None,
        nodes: Any = None,
        **options: Any,
    ) -> "Graph":
        """As `from_pandas`, for whatever `pyarrow.table` takes."""
        import pyarrow

        edges = pyarrow.table(edges)
        if columns is not None:
            edges = edges.select([*dict.fromkeys([source, target, *columns])])
        if hasattr(nodes, "to_pandas"):
            nodes = nodes.to_pandas(integer_object_nulls=True)
        ends = _name_ends(edges.column_names, source, target)
        origin = Origin(pd.RangeIndex(len(edges), name="row"))
        return _from_table(table_of_arrow(edges), origin, nodes, ends | options)

    @staticmethod
    def from_scipy(matrix: Any, **options: Any) -> "Graph":
        """A node for each row of a square, sparse matrix, numbered from 0.

        Each stored entry is an edge from its row to its column, and its value
        is the column `weight`.
        """
        rows, columns = matrix.shape
        if rows != columns:
            raise Error(f"the matrix is {rows} by {columns}, and not square")
        entries = matrix.tocsr().tocoo()
        edges = {
            "source": entries.row, "target": entries.col, "weight": entries.data
        }
        nodes = _session.share(np.arange(rows))
        return Graph.from_pandas(pd.DataFrame(edges), nodes=nodes, **options)

    @staticmethod
    def from_networkx(graph: Any, **options: Any) -> "Graph":
        """With its direction, parallel edges, and attributes as columns.

        The rows of the edges are in the order of `graph.edges`.
        """
        triples = list(graph.edges(data=True))
        sources, targets, values = zip(*triples) if triples else ((), (), ())
        edges = pd.DataFrame(list(values))
        nodes = pd.DataFrame(list(graph.nodes.values()))
        ids = pd.Index(objects_of(graph), tupleize_cols=False)
        edges = edges.rename(columns={"source": "source_", "target": "target_"})
        edges.insert(0, "source", objects_of(sources))
        edges.insert(1, "target", objects_of(targets))
        nodes = nodes.rename(columns={"node": "node_"})
        nodes.index = ids.rename("node")
        own = {"source": "source", "target": "target"}
        options = own | {"undirected": not graph.is_directed()} | options
        has_objects = ids.inferred_type not in ("string", "integer", "empty")
        return _from_frame(edges, nodes, options, has_objects)

    def run(
        self, program: "Program | str | os.PathLike[str]", /, **arguments: Any
    ) -> Result:
        """Runs a bundled algorithm, a file, or what `compile` has made.

        An argument is a number, a text, an id, a list or a dictionary, as its
        parameter needs, or another `Graph`. A property takes the name of a
        column, or a Series such as a column of an earlier result.

        Unless the program has parameters of these names, `seed` starts its
        random numbers, and `gather=False` leaves each process of mpirun with a
        stretch of the nodes instead of all.

        Raises `CompileError` or `RunError`. The graph stays usable after those,
        and after Ctrl-C.
        """
        found = _programs.find(program)
        seed, gather = (
            default if name in found._types else arguments.pop(name, default)
            for name, default in (("seed", 1), ("gather", True))
        )
        graphs = {n: g for n, g in arguments.items() if isinstance(g, Graph)}
        given = self._convert(found, arguments, graphs)
        try:
            with _session.calling(RunError):
                try:
                    outcome = _core.run(
                        found._procedure, _session.graph_of(self._serial),
                        given | {
                            name: _session.graph_of(graph._serial)
                            for name, graph in graphs.items()
                        },
                        seed, bool(gather),
                    )
                finally:
                    sys.stdout.write(_core.take_printed())
        except RunError as error:
            raise RunError(found._with_source_line(str(error))) from None
        origins = {name: graph._origin for name, graph in graphs.items()}
        return result_of(outcome, self._origin, origins)

    def _convert(
        self, program: Program, arguments: dict[str, Any],
        graphs: dict[str, "Graph"],
    ) -> dict[str, Any]:
        given, names = {}, list(program._types)
        for name, value in arguments.items():
            kind = program._types.get(name)
            takes_nil = kind is not None and kind["kind"] in ("node", "edge")
            if name in graphs or (value is None and not takes_nil):
                continue
            element = kind and kind.get("key", kind.get("item", kind))
            owner = names[element.get("graph", 0)] if element else ""
            origin = graphs.get(owner, self)._origin
            given[name] = argument_of(name, value, kind, origin)
        return given


def _name_ends(
    names: Any, source: Hashable, target: Hashable
) -> dict[str, Any]:
    """Without the default names, the ends are found as they are in a file."""
    is_open = (source, target) == ("source", "target") and not (
        source in names or target in names
    )
    return {} if is_open else {"source": source, "target": target}


def _is_file(nodes: Any) -> bool:
    return isinstance(nodes, (str, os.PathLike))


def _from_frame(
    edges: pd.DataFrame, nodes: Any, options: dict[str, Any], has_objects: bool
) -> Graph:
    """If the ids are objects, the runtime gets their positions."""
    origin = Origin(edges.index)
    with _session.calling():
        has_objects = any(_core.gather(has_objects))
    if has_objects:
        ends = [options["source"], options["target"]]
        fills = tuple(f"--missing={end}=" for end in ends)
        if _session.ranks() > 1 or _is_file(nodes) or any(
            word.startswith(fills) and not word.endswith(("=skip", "=stop"))
            for word in words_of(options)
        ):
            raise Error(
                "ids must be integers or strings on several ranks, beside a "
                "file of nodes, and to fill a missing end; astype(str) makes "
                "strings of them"
            )
        edges = edges.copy(deep=False)
        places = [(edges, end) for end in ends if end in edges]
        if nodes is not None:
            nodes, name = with_id_column(nodes, options.get("nodes_id"))
            nodes, options["nodes_id"] = nodes.copy(deep=False), name
            places = [(nodes, name)] * (name in nodes) + places
        origin.labels = number_objects(places)
    return _from_table(table_of(edges), origin, nodes, options)


def _from_table(
    edges: Table, origin: Origin, nodes: Any, options: dict[str, Any]
) -> Graph:
    if nodes is None or _is_file(nodes):
        options["nodes"], table = nodes, None
    else:
        nodes, name = with_id_column(nodes, options.get("nodes_id"))
        options["nodes_id"], table = name, table_of(nodes)
    with _session.calling():
        counts = _core.gather(edges[0])
        origin.first_row = sum(counts[: _core.rank()])
        if len(counts) > 1 and _is_repeated(edges):
            warnings.warn(
                "all processes gave the same edges, so each is in the graph "
                f"{len(counts)} times; gm_mlir.share gives each its own",
                stacklevel=_depth_of_caller(),
            )
        return Graph(_core.from_tables(edges, table, words_of(options)), origin)


def _depth_of_caller() -> int:
    """For a warning: the first frame that is not of this module."""
    frames = traceback.walk_stack(sys._getframe(1))
    return 1 + [f.f_globals is globals() for f, _ in frames].index(False)


def _is_repeated(table: Table) -> bool:
    checksum = table[0]
    for _, _, values, texts, _ in table[1]:
        checksum = zlib.crc32(texts, zlib.crc32(values, checksum))
    return len(set(_core.gather(checksum))) == 1 and table[0] > 1


def read(path: "str | os.PathLike[str]", **options: Any) -> Graph:
    """Any input of a program: a file, or a folder or a pattern of part files.

    `nodes` names a node table, and `Graph` has the other options. Under mpirun,
    every process names the same input, and reads its own share.
    """
    with _session.calling():
        return Graph(_core.read(os.fsencode(path), words_of(options)), Origin())
