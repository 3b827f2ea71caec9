"""What the package raises."""

import re


class Error(Exception):
    """Input that cannot be read, and the base of the package's errors."""

    __module__ = "gm_mlir"


class CompileError(Error):
    """The compiler's diagnostics, each with its source line."""

    __module__ = "gm_mlir"


class RunError(Error):
    """A wrong argument, or a failure in the program, with its source line."""

    __module__ = "gm_mlir"


def in_python_terms(message: str) -> str:
    """The runtime's message, with options spelled as arguments."""

    def respell(match: re.Match[str]) -> str:
        name, value = match[1].replace("-", "_"), match[2]
        if value is None:
            return name
        if value == "COLUMN=VALUE":
            return name + "={COLUMN: VALUE}"
        return f'{name}="{value}"'

    values = "skip|text|integer|COLUMN=VALUE|day-first|point|comma|yes|no"
    option = rf"(?<=[ (])--([a-z][a-z-]+)(?: ({values})\b)?"
    return re.sub(option, respell, " " + message.removeprefix("error: "))[1:]
