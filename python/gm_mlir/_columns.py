"""From the columns of pandas and Arrow to buffers that the runtime reads."""

import json
from typing import Any

import numpy as np
import pandas as pd

from . import _core

# As `ColumnView::Type` numbers them.
BOOL, INT32, INT64, DOUBLE, TIME, TEXT, DIGITS, JSON = range(8)

# A column's type, values, bytes and gaps; and a table's rows and columns.
Flat = tuple[int, Any, Any, Any]
Table = tuple[int, list[tuple[str, int, Any, Any, Any]]]

NESTED = list, tuple, set, frozenset, dict, np.ndarray


def plain(value: Any) -> Any:
    """For `json.dumps`, of what it does not know."""
    if isinstance(value, (np.ndarray, np.generic, pd.Series, pd.Index)):
        return value.tolist()
    if isinstance(value, (set, frozenset)):
        return sorted(value)
    return str(value)


def spell(value: Any) -> str:
    if isinstance(value, NESTED):
        return json.dumps(value, default=plain)
    # pandas has integers as reals, in a column with a gap.
    is_whole = isinstance(value, float) and value.is_integer()
    return str(int(value) if is_whole else value)


def _numbers(kind: int, values: Any, dtype: Any, gaps: Any = b"") -> Flat:
    return kind, np.ascontiguousarray(values, dtype), b"", gaps


def _texts(kind: int, column: Any, gaps: Any) -> Flat:
    objects = np.ascontiguousarray(column.to_numpy(object))
    starts, data = _core.pack_texts(objects, gaps, spell)
    return kind, starts, data, gaps


def _flatten_objects(column: Any, gaps: Any) -> Flat:
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind in ("integer", "decimal", "floating", "mixed-integer-float"):
        return _texts(DIGITS, column, gaps)
    if kind == "boolean":
        return flatten(column.astype("boolean"))
    if kind in ("date", "datetime", "datetime64"):
        return flatten(pd.to_datetime(column, utc=True))
    first = None if gaps.all() else column.iloc[gaps.argmin()]
    return _texts(JSON if isinstance(first, NESTED) else TEXT, column, gaps)


def flatten(column: Any) -> Flat:
    dtype = column.dtype
    if "pyarrow" in getattr(dtype, "storage", ""):
        return flatten_arrow(column.array.__arrow_array__())
    if isinstance(dtype, pd.CategoricalDtype):
        own = dtype.categories.dtype
        lacks_gaps = own.kind in "biu" and column.hasnans
        return flatten(column.astype(object if lacks_gaps else own))
    if dtype.kind == "f":
        return _numbers(DOUBLE, column.to_numpy("f8", na_value=np.nan), "f8")
    if dtype.kind == "M":
        since = column - pd.Timestamp(0, tz=column.dt.tz)
        return _numbers(TIME, since / pd.Timedelta(seconds=1), "f8")
    if dtype.kind == "m":
        return _numbers(DOUBLE, column / pd.Timedelta(seconds=1), "f8")
    is_plain = isinstance(dtype, np.dtype) and dtype.kind in "biu"
    gaps: Any = b"" if is_plain else np.ascontiguousarray(column.isna())
    if dtype.kind not in "biu":
        return _flatten_objects(column, gaps)
    filled = column if is_plain else column.fillna(dtype.type(0))
    values = filled.to_numpy(dtype.type)
    if dtype.kind == "b":
        return _numbers(BOOL, values, "u1", gaps)
    if np.can_cast(values.dtype, "i4"):
        return _numbers(INT32, values, "i4", gaps)
    if dtype.kind == "u" and int(values.max(initial=0)) >= 1 << 63:
        return _texts(DIGITS, column, np.ascontiguousarray(column.isna()))
    return _numbers(INT64, values, "i8", gaps)


def flatten_arrow(column: Any) -> Flat:
    import pyarrow

    from . import _arrow

    if isinstance(column, pyarrow.ChunkedArray):
        if pyarrow.types.is_string(column.type):
            column = column.cast(pyarrow.large_string())  # It may pass 2 GiB.
        column = column.combine_chunks()
    return _arrow.flatten(column)


def table_of(frame: Any) -> Table:
    columns = [(str(name), *flatten(column)) for name, column in frame.items()]
    return len(frame), columns


def table_of_arrow(table: Any) -> Table:
    pairs = zip(table.column_names, table.columns)
    return len(table), [(name, *flatten_arrow(each)) for name, each in pairs]
