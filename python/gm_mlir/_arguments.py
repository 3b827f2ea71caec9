"""From Python's values to the words and tables that the runtime takes."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ._columns import Table, flatten, plain, spell
from ._errors import RunError
from ._results import Origin, objects_of

FLAGS = "undirected", "directed", "simple", "typed_mesh"
COLLECTIONS = "set", "order", "seq"


def words_of(options: Mapping[str, Any]) -> list[str]:
    """As on a command line. A dictionary has a value for each column."""
    words = []
    for name, value in options.items():
        option = "--" + name.replace("_", "-")
        if value is None or name in FLAGS:
            words += [option] * bool(value)
        elif isinstance(value, Mapping):
            words += [f"{option}={key}={each}" for key, each in value.items()]
        elif isinstance(value, os.PathLike):
            words.append(f"{option}={os.fspath(value)}")
        else:
            words.append(f"{option}={value}")
    return words


def _with_ids(value: Any, kind: Any, origin: Origin) -> Any:
    """The value in plain Python, with the ids that the runtime knows."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None:
        return None
    if kind["kind"] == "node" and origin.labels is not None:
        return int(_positions_of([value], origin)[0])
    if kind["kind"] == "node":
        return spell(value)
    if kind["kind"] == "edge":
        return [_with_ids(end, {"kind": "node"}, origin) for end in value]
    if kind["kind"] == "map":
        return {
            _with_ids(key, kind["key"], origin):
            _with_ids(each, kind["value"], origin)
            for key, each in value.items()
        }
    if kind["kind"] in COLLECTIONS:
        is_one = isinstance(value, str) or not isinstance(value, Iterable)
        items = [value] if is_one else value
        return [_with_ids(item, kind["item"], origin) for item in items]
    return value


def _positions_of(nodes: Any, origin: Origin) -> Any:
    known = pd.Index(origin.labels, tupleize_cols=False)
    found = known.get_indexer(pd.Index(objects_of(nodes), tupleize_cols=False))
    if (found < 0).any():
        raise RunError(f"the graph has no node {nodes[found.argmin()]!r}")
    return found


def _rows_of(name: str, values: Any, origin: Origin) -> Any:
    """The number of each value's row, among those of all ranks."""
    rows = origin.rows
    if not isinstance(values, pd.Series) or values.index.equals(rows):
        if rows is not None and len(values) != len(rows):
            raise RunError(
                f"argument '{name}' has {len(values)} values, "
                f"for {len(rows)} rows"
            )
        return origin.first_row + np.arange(len(values))
    if not values.index.is_unique or not (rows is None or rows.is_unique):
        raise RunError(f"argument '{name}': an index names some row twice")
    if rows is None:
        return values.index
    found = rows.get_indexer(values.index)
    if (found < 0).any():
        unknown = values.index[found.argmin()]
        raise RunError(f"argument '{name}': there is no row {unknown!r}")
    return origin.first_row + found


def _table_of(name: str, values: Any, kind: Any, origin: Origin) -> Table:
    if isinstance(values, Mapping):
        ids = pd.Index(objects_of(values), tupleize_cols=False)
        values = pd.Series(list(values.values()), ids)
    if kind["key"]["kind"] == "edge" and isinstance(values, Iterable):
        keys = _rows_of(name, values, origin)
    elif not isinstance(values, pd.Series):
        raise RunError(
            f"argument '{name}' is a property: give the name of a column, or "
            "a Series with a value for each node or edge"
        )
    elif not values.index.is_unique:
        raise RunError(f"argument '{name}': its index names some node twice")
    elif origin.labels is None:
        keys = values.index
    else:
        keys = _positions_of(values.index, origin)
    values = pd.Series(values)
    holds_nodes = kind["value"].get("item", kind["value"])["kind"] == "node"
    if origin.labels is not None and holds_nodes:
        values = values.map(lambda each: _with_ids(each, kind["value"], origin))
    return len(values), [
        ("key", *flatten(pd.Series(keys))), ("value", *flatten(values))
    ]


def argument_of(
    name: str, value: Any, kind: Any, origin: Origin
) -> Table | str:
    """`kind` is the parameter's type in the signature, if there is one."""
    if kind is None or kind["kind"] in ("graph", "relation"):
        return ""  # The runtime says what is wrong.
    if kind["kind"] == "property":
        is_name = isinstance(value, str)
        return value if is_name else _table_of(name, value, kind, origin)
    value = _with_ids(value, kind, origin)
    if isinstance(value, (list, dict)):
        return json.dumps(value, default=plain)
    return "NIL" if value is None else str(value)
