"""The commands that a wheel installs."""

import os
import sys
from pathlib import Path


def main() -> None:
    name = Path(sys.argv[0]).name
    tool = Path(__file__).parent / "prefix" / "bin" / name
    # Parquet then uses the pyarrow that is installed beside the package.
    folders = os.path.dirname(sys.executable), os.environ.get("PATH", "")
    os.environ["PATH"] = os.pathsep.join(filter(None, folders))
    os.execv(tool, [name, *sys.argv[1:]])
