"""Where the tools are, and a cache of all that is slow to make."""

import dataclasses
import hashlib
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]

Word = str | int | Path


class BenchError(Exception):
    """Something that the user must put right."""


def execute(*command: Word) -> str:
    """Runs a command that must succeed, and returns what it printed."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, capture_output=True, text=True)
    except OSError as error:
        raise BenchError(f"cannot run {words[0]}: {error.strerror}") from None
    if done.returncode != 0:
        raise BenchError(
            f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}"
        )
    return done.stdout


def cached(path: Path, make: Callable[[Path], object]) -> Path:
    """Has `make` write the file, unless it exists. It appears only whole."""
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f"partial-{os.getpid()}-{path.name}")
        try:
            make(partial)
            partial.rename(path)
        finally:
            partial.unlink(missing_ok=True)
    return path


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@dataclasses.dataclass
class Workspace:
    tools: Path
    build: Path
    cache: Path
    scratch: Path  # Lasts for one run.
    built: set[str] = dataclasses.field(default_factory=set)

    def baseline(self, name: str) -> Path:
        """One of the programs in baselines/, brought up to date."""
        target = f"gm-bench-{name}"
        if target not in self.built:
            execute("cmake", "--build", self.build, "--target", target)
            self.built.add(target)
        return self.build / "bin" / target

    def compile(
        self, source: Path, flags: Sequence[str], prefix: Path | None = None
    ) -> Path:
        """The executable, kept until its sources or the tools change. With
        `prefix`, that installation compiles it, from its own copy of a bundled
        algorithm."""
        gmc = (prefix / "bin" if prefix else self.tools) / "gmc"
        if prefix and source.parent == PROJECT / "algorithms":
            source = prefix / "share" / "gm" / "algorithms" / source.name
        parts = [gmc, *sorted(gmc.parents[1].glob("lib/libgm_runtime*"))]
        if "Import" in source.read_text():
            parts += sorted((PROJECT / "algorithms").rglob("*.gm"))
        stamps = [(part, part.stat().st_mtime_ns) for part in parts]
        key = repr((stamps, flags, source.read_text())).encode()
        name = f"{source.stem}-{hashlib.sha1(key).hexdigest()[:12]}"
        return cached(
            self.cache / "executables" / name,
            lambda path: execute(gmc, source, *flags, "-o", path),
        )

    def passes(self) -> list[str]:
        """The names that `gmc --disable` takes."""
        lines = execute(self.tools / "gmc", "--list-passes").splitlines()
        return [line.split()[0] for line in lines if line.strip()]
