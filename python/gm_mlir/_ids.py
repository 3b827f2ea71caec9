"""The nodes' ids in data frames, and numbers for those that are objects."""

from collections.abc import Hashable, Sequence
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from ._errors import Error


def with_id_column(nodes: Any, name: Hashable) -> tuple[Any, Hashable]:
    """A node table with its ids in a column, and the name of that."""
    if not isinstance(nodes, pd.DataFrame):
        nodes = pd.DataFrame({"node": nodes})
    index = nodes.index
    if name is not None:
        return nodes, name
    if not isinstance(index, pd.RangeIndex) or index.name is not None:
        name = index.name or "node"
        return nodes.rename_axis(name).reset_index(), name
    for name in "node", "id", "vertex":
        if name in nodes:
            return nodes, name
    raise Error(
        "cannot tell where the nodes' ids are; name their column with "
        'nodes_id, or the index with rename_axis("node")'
    )


def holds_objects(column: Any) -> bool:
    """Whether its first id is neither a number nor a string."""
    present = (each for each in column if pd.isna(each) is not True)
    first = next(present, "")
    return isinstance(first, Hashable) and not isinstance(first, (str, Number))


def number_objects(places: Sequence[tuple[Any, Hashable]]) -> Any:
    """Puts positions into these frames' columns, and returns what is there."""
    columns = [frame[name].to_numpy(object) for frame, name in places]
    positions, objects = pd.factorize(np.concatenate(columns))
    ends = np.cumsum([len(column) for column in columns])
    for (frame, name), own in zip(places, np.split(positions, ends)):
        frame[name] = pd.arrays.IntegerArray(own.astype("i8"), own < 0)
    return objects
