"""tidy.py BUILD FILE...: runs clang-tidy on each source file, in less time.

Nine tenths of the time for a file go to its headers. So files of one directory
with the same flags are first checked as one joined text, which settles those
that are clean. A file that the joined text has a complaint about, be it only a
name that two files define, is then checked alone, and only that counts.
"""

import bisect
import concurrent.futures
import itertools
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

CONFIG = Path(__file__).resolve().parents[1] / ".clang-tidy"


def tidy(*arguments: str | Path) -> tuple[bool, str]:
    done = subprocess.run(
        ["clang-tidy-22", "--quiet", f"--config-file={CONFIG}", *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    return done.returncode == 0, done.stdout


def suspects(files: list[Path], flags: tuple[str, ...]) -> list[Path]:
    """The files that checking them together does not clear."""
    if len(files) < 2:
        return files
    texts = [file.read_text() + "\n" for file in files]
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as joined:
        joined.write("".join(texts))
        joined.flush()
        clean, output = tidy(
            joined.name,
            "--",
            *flags,
            "-ferror-limit=0",
            f"-iquote{files[0].parent}",
        )
    if clean:
        return []
    ends = list(itertools.accumulate(text.count("\n") for text in texts))
    lines = re.findall(
        rf"^{re.escape(joined.name)}:(\d+):\d+: error", output, re.M
    )
    blamed = sorted({files[bisect.bisect_left(ends, int(n))] for n in lines})
    if not blamed:
        return files
    # A compiler error may have kept the checks from the other files.
    return blamed + suspects([f for f in files if f not in blamed], flags)


def check(build: Path, files: list[Path], flags: tuple[str, ...]) -> bool:
    passed = True
    for file in suspects(files, flags):
        clean, output = tidy("-p", build, file)
        if not clean:
            passed = False
            print(re.sub(r".* generated\.\n", "", output), end="", flush=True)
    return passed


def main() -> int:
    build, *files = [Path(word).resolve() for word in sys.argv[1:]]
    known = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        known[Path(entry["file"])] = tuple(words[1 : words.index("-o")])

    # A file that this build does not compile is checked alone, with the flags
    # that clang-tidy guesses from its neighbours.
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = {}
    for file in files:
        key = (file.parent, known[file]) if file in known else (file, ())
        groups.setdefault(key, []).append(file)
    largest_first = sorted(groups, key=lambda key: -len(groups[key]))
    cores = len(os.sched_getaffinity(0))
    with concurrent.futures.ThreadPoolExecutor(cores) as pool:
        results = list(
            pool.map(lambda k: check(build, groups[k], k[1]), largest_first)
        )
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
