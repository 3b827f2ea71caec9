"""From the runtime's results to data frames."""

import dataclasses
import json
from typing import Any

import numpy as np
import pandas as pd

from . import _core

DTYPES = {"Bool": "?", "Int": "i4", "Long": "i8", "Float": "f4", "Double": "f8"}


@dataclasses.dataclass
class GraphTables:
    """A further graph of a program, or one that it has made."""

    nodes: pd.DataFrame
    edges: pd.DataFrame


@dataclasses.dataclass
class Result:
    """What a run has found.

    Attributes:
        nodes: The node properties that it writes, indexed by the nodes' ids.
        edges: `source`, `target` and the edge properties that it writes, in
            the order of the input's rows, and with their index. It is empty if
            there is no such property.
        value: What the procedure returns, or None.
        outputs: Its other results by name: numbers, lists, dictionaries, a data
            frame for a table, and `GraphTables` for a graph.
        stats: The times and the traffic of the run.
    """

    nodes: pd.DataFrame
    edges: pd.DataFrame
    value: Any
    outputs: dict[str, Any]
    stats: dict[str, Any]


def objects_of(items: Any) -> Any:
    """NumPy would take items of one length for rows."""
    return np.fromiter(items, object, len(items))


@dataclasses.dataclass
class Origin:
    """What the runtime does not know of a graph's input."""

    # The index of this rank's rows, and the number of the first.
    rows: Any = None
    first_row: int = 0
    # The nodes, if the runtime has their positions for ids.
    labels: Any = None

    def lists_of(self, series: _core.Series, gaps: Any) -> Any:
        sizes = np.frombuffer(series.words(), "i8")
        if series.kind == "vector":
            shape = len(sizes), sizes.max(initial=0)
            return objects_of(self.array_of(series.parts[0]).reshape(shape))
        parts = [self.items_of(part) for part in series.parts]
        items = parts[0] if len(parts) == 1 else list(zip(*parts))
        ends = sizes.cumsum()
        stretches = map(slice, (ends - sizes).tolist(), ends.tolist())
        kind = {"list": list, "edge": tuple, "map": dict}[series.kind]
        lists = objects_of([*map(kind, map(items.__getitem__, stretches))])
        lists[gaps] = None
        return lists

    def array_of(self, series: _core.Series) -> Any:
        gaps = np.frombuffer(series.gaps(), "?")
        if series.parts:
            return self.lists_of(series, gaps)
        if series.kind == "number":
            is_real = series.type in ("Float", "Double")
            words = np.frombuffer(series.words(), "f8" if is_real else "i8")
            values = words.astype(DTYPES[series.type], copy=False)
        else:
            values = objects_of(series.texts())
        if series.kind == "text":
            return values
        if series.kind != "number":
            values[~gaps] = np.frompyfunc(number_of, 1, 1)(values[~gaps])
        if series.kind == "unsigned":
            values = np.where(gaps, 0, values).astype("u8")
        if series.holds_ids and self.labels is not None:
            return np.where(gaps, np.array(None), self.labels[values])
        if values.dtype.kind in "iu" and gaps.any():
            return pd.arrays.IntegerArray(values, gaps)
        return values

    def items_of(self, series: _core.Series) -> list[Any]:
        array = self.array_of(series)
        if not isinstance(array, np.ndarray):
            array = array.to_numpy(object, na_value=None)
        return list(array.tolist())

    def frame_of(self, table: _core.Table) -> pd.DataFrame:
        columns = dict(zip(table.names, map(self.array_of, table.columns)))
        first, index = table.names[0], None
        has_rows = (table.kind, first) == ("edges", "row")
        if has_rows and self.rows is not None:
            index = self.rows.take(columns.pop(first) - self.first_row)
        elif has_rows or table.kind == "nodes":
            ids = columns.pop(first)
            index = pd.Index(ids, name=first, tupleize_cols=False)
        return pd.DataFrame(columns, index, copy=False)


def number_of(text: str) -> int | float:
    return float(text) if text.endswith("inf") else int(text)


def result_of(
    outcome: _core.Outcome, first: Origin, others: dict[str, Origin]
) -> Result:
    outputs = {name: first.items_of(each)[0] for name, each in outcome.values}
    graphs: dict[str, GraphTables] = {}
    shown: dict[str, pd.DataFrame] = {}
    for table in outcome.tables:
        frame = others.get(table.name, first).frame_of(table)
        if table.kind == "rows":
            outputs[table.name] = frame
            continue
        if table.name not in graphs:
            no_edges = pd.DataFrame(columns=["source", "target"])
            graphs[table.name] = GraphTables(pd.DataFrame(), no_edges)
        setattr(graphs[table.name], table.kind, frame)
        if table.is_derived or table.name in others:
            outputs[table.name] = graphs[table.name]
        # As for --output, it is the first graph that has something to show.
        if table.is_derived or len(frame.columns):
            shown.setdefault(table.kind, frame)
    main = next(iter(graphs.values()), GraphTables(*[pd.DataFrame()] * 2))
    return Result(
        shown.get("nodes", main.nodes), shown.get("edges", main.edges),
        outputs.pop("return", None), outputs, json.loads(outcome.statistics),
    )
