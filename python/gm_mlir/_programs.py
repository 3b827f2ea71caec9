"""Compiled programs, which gmc makes and keeps in its cache."""

import functools
import hashlib
import json
import os
import re
import subprocess
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from . import _core
from ._errors import CompileError

PREFIX = Path(_core.prefix())
# What gmc calls a text that has no file.
UNNAMED = "<stdin>"

# A library is never unloaded, so each is loaded once.
_loaded: dict[bytes, _core.Procedure] = {}


class Program:
    """A procedure that `Graph.run` takes. `compile` makes one."""

    def __init__(
        self, source: str, text: str = "", options: Sequence[str] = ()
    ) -> None:
        self._source, self._text = source, text
        self._procedure = _compile(source, text, options)
        signature = json.loads(self._procedure.signature)
        self.name: str = signature["name"]
        self.__doc__ = signature.get("doc")
        self._types: dict[str, Any] = {
            each["name"]: each["type"] for each in signature["parameters"]
        }

    def __repr__(self) -> str:
        return f"<gm_mlir.Program {self.name}({', '.join(self._types)})>"

    def _with_source_line(self, message: str) -> str:
        place = re.match(r"(.+?):(\d+):(\d+): error: ", message)
        if not place:
            return message
        name, line, column = place[1], int(place[2]), int(place[3])
        folders = Path(self._source).parent, PREFIX / "share/gm/algorithms"
        files = (
            path for folder in folders for path in
            (folder / name, folder / "common" / name) if path.is_file()
        )
        file = None if name == UNNAMED else next(files, None)
        text = file.read_text(errors="replace") if file else self._text
        lines = text.split("\n")
        if line > len(lines) or not (file or name == UNNAMED):
            return message
        return f"{message}\n{lines[line - 1]}\n{'^':>{column}}"


def _compile(source: str, text: str, options: Sequence[str]) -> _core.Procedure:
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "program.so")
        command = [PREFIX / "bin/gmc", "--emit=shared", "-o", library]
        done = subprocess.run(
            [*map(str, command), *options, "--", source],
            input=text.encode(), capture_output=True,
        )
        diagnostics = done.stderr.decode(errors="replace").rstrip()
        if done.returncode != 0:
            raise CompileError(diagnostics.removeprefix("gmc: error: "))
        if "warning:" in diagnostics:
            warnings.warn(diagnostics, stacklevel=4)
        digest = hashlib.sha256(library.read_bytes()).digest()
        if digest not in _loaded:
            try:
                _loaded[digest] = _core.load(os.fsencode(library))
            except _core.Failure as failure:
                raise CompileError(str(failure)) from None
        return _loaded[digest]


def compile(
    text: str, *, entry: str | None = None, options: Sequence[str] = ()
) -> Program:
    """Compiles Green-Marl or Palgol, unless the cache has that text.

    `entry` is the procedure to run, by default the first. `options` are gmc's,
    such as "-O1". An `Import` finds files in the current folder. Raises
    `CompileError`, and the compiler's warnings become Python's.
    """
    chosen = [f"--entry={entry}"] if entry else []
    return Program("-", text, [*options, *chosen])


_bundled = functools.cache(Program)


def find(program: "Program | str | os.PathLike[str]") -> Program:
    if isinstance(program, Program):
        return program
    source = os.fspath(program)
    # A file may change between two runs.
    return Program(source) if os.path.exists(source) else _bundled(source)
