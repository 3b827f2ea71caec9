"""Graph algorithms on data frames and files, on all cores or on a cluster.

    import gm_mlir as gm

    graph = gm.Graph.from_pandas(payments, source="payer", target="payee")
    ranks = graph.run("pagerank", weight="amount").nodes

`gmc list` shows the bundled algorithms, and `compile` takes one of your own.
"""

# First, so that a conda environment loads its own C++ library. That serves the
# runtime too, whereas the system's may be too old for the environment.
import pandas  # noqa: F401

from ._core import VERSION as __version__
from ._errors import CompileError, Error, RunError
from ._graph import Graph, read
from ._programs import Program, compile
from ._results import GraphTables, Result
from ._session import rank, ranks, share

__all__ = [
    "CompileError", "Error", "Graph", "GraphTables", "Program", "Result",
    "RunError", "__version__", "compile", "rank", "ranks", "read", "share",
]
