"""The one session of a process, and the graphs that live in it."""

import atexit
import contextlib
import ctypes
import itertools
import sys
import threading
from collections.abc import Iterator
from typing import Any, TypeVar

from . import _core
from ._errors import Error, in_python_terms

Rows = TypeVar("Rows")

_lock = threading.Lock()
_is_open = False
# Freeing a graph is collective, and Python's collector keeps no step between
# ranks. So the graphs live here, until every rank has dropped its own.
_graphs: dict[int, _core.Graph] = {}
_dropped: set[int] = set()
_serials = itertools.count()


def _close() -> None:
    # After an exception on this rank alone, the others would never come. An
    # exit that frees no graph and does not end MPI has the launcher stop them.
    if hasattr(sys, "last_value") and _core.ranks() > 1:
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(_graphs))
        return
    with _lock:
        _graphs.clear()
        _core.close()


def _free_dropped() -> None:
    for serial in list(_graphs):
        if all(_core.gather(serial in _dropped)):
            del _graphs[serial]
            _dropped.discard(serial)


@contextlib.contextmanager
def calling(kind: type[Error] = Error) -> Iterator[None]:
    """Around each collective use of the library."""
    global _is_open
    with _lock:
        try:
            if not _is_open:
                _core.open(sys.executable)
                _is_open = True
                atexit.register(_close)
            _free_dropped()
            yield
        except _core.Failure as failure:
            if str(failure) == "error: interrupted":  # On another rank.
                raise KeyboardInterrupt from None
            raise kind(in_python_terms(str(failure))) from None


def keep(graph: _core.Graph) -> int:
    serial = next(_serials)
    _graphs[serial] = graph
    return serial


def graph_of(serial: int) -> _core.Graph:
    return _graphs[serial]


def drop(serial: int) -> None:
    _dropped.add(serial)
    if _core.ranks() == 1 and _lock.acquire(blocking=False):
        try:
            _graphs.pop(serial, None)
            _dropped.discard(serial)
        finally:
            _lock.release()


def ranks() -> int:
    """How many processes run this script: 1, unless mpirun started it."""
    if not _is_open:
        with calling():
            pass
    return _core.ranks()


def rank() -> int:
    """The number of this process among those, from 0."""
    ranks()
    return _core.rank()


def share(rows: Rows) -> Rows:
    """This process's stretch of a table or a list that all of them have."""
    whole: Any = rows
    first, end = (len(whole) * (rank() + i) // ranks() for i in (0, 1))
    part: Rows = getattr(whole, "iloc", whole)[first:end]
    return part
