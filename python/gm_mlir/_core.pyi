from collections.abc import Callable
from typing import Any

VERSION: str

_Table = tuple[int, list[tuple[str, int, Any, Any, Any]]]

class Failure(Exception): ...

class Graph:
    num_nodes: int
    num_edges: int
    description: str

class Procedure:
    signature: str

class Series:
    kind: str
    type: str
    holds_ids: bool
    parts: list[Series]
    def gaps(self) -> bytearray: ...
    def words(self) -> bytearray: ...
    def texts(self) -> list[str | None]: ...

class Table:
    name: str
    kind: str
    is_derived: bool
    names: list[str]
    columns: list[Series]

class Outcome:
    values: list[tuple[str, Series]]
    tables: list[Table]
    statistics: str

def prefix() -> str: ...
def open(interpreter: str) -> None: ...
def close() -> None: ...
def rank() -> int: ...
def ranks() -> int: ...
def gather(mine: int) -> list[int]: ...
def take_printed() -> str: ...
def pack_texts(
    objects: Any, gaps: Any, spell: Callable[[Any], str]
) -> tuple[bytearray, bytearray]: ...
def load(path: bytes) -> Procedure: ...
def read(path: bytes, options: list[str]) -> Graph: ...
def from_tables(
    edges: _Table, nodes: _Table | None, options: list[str]
) -> Graph: ...
def run(
    procedure: Procedure,
    graph: Graph,
    arguments: dict[str, Graph | _Table | str],
    seed: int,
    gathers: bool,
) -> Outcome: ...
