"""Runs the examples of a Markdown page, and compares what they print.

    RUN: %docs %src/docs/language.md

The page's fenced blocks are taken in order, in a scratch directory that has
links to `algorithms`, `examples` and `build`:

    ```csv, ```gm, ```palgol   become graph.csv, example.gm and example.palgol
    ```LANG file=NAME          becomes the file NAME
    ```LANG from=PATH          must be a part of that file of the project
    ```console                 lines that start with `$ ` are run by bash, and
                               what follows each is all that it prints
    ```pycon                   a session of Python, which doctest runs

Other blocks, such as `sh`, are not run. `...` stands for any text, and a page
may leave out the line that says what was read. A command must fail if its
output has the word "error", and succeed otherwise. With --update, outputs that
differ are written to the page.
"""

import argparse
import contextlib
import doctest
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FILES = {"csv": "graph.csv", "gm": "example.gm", "palgol": "example.palgol"}
BLOCK = re.compile(r"^```(\w*)(?: (file|from)=(\S+))?\n(.*?)^```", re.M | re.S)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.M)
READ = re.compile(r"^Read \S+: .*\n", re.M)


def matches(expected, actual):
    flags = doctest.ELLIPSIS | doctest.DONT_ACCEPT_TRUE_FOR_1
    return doctest.OutputChecker().check_output(expected, actual, flags)


class Page:
    def __init__(self, directory):
        self.directory = directory
        self.checks = 0
        self.faults = []
        self.stale = []
        self.variables = {}

    def block(self, match):
        """Returns the block as it should be."""
        language, role, name, text = match.groups()
        if role == "from":
            self.checks += 1
            if not matches(f"...{text}...", (ROOT / name).read_text()):
                self.faults.append(f"this is no part of {name}:\n{text}")
        elif role == "file" or language in FILES:
            (self.directory / (name or FILES[language])).write_text(text)
        elif language == "console":
            if not text.startswith("$ "):
                self.faults.append(f"this starts with no command:\n{text}")
            return f"```console\n{COMMAND.sub(self.command, text)}```"
        elif language == "pycon":
            self.session(text)
        return match[0]

    def session(self, text):
        self.checks += 1
        test = doctest.DocTestParser().get_doctest(text, {}, "pycon", None, 0)
        test.globs = self.variables
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        with contextlib.chdir(self.directory):
            doctest.DocTestRunner(optionflags=flags).run(
                test, out=self.faults.append, clear_globs=False
            )

    def command(self, match):
        command, expected = match.groups()
        self.checks += 1
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", command],
            cwd=self.directory,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=250,
        )
        if not READ.search(expected):
            done.stdout = READ.sub("", done.stdout)
        printed = f"$ {command}\n{done.stdout}"
        if bool(done.returncode) != bool(re.search(r"\berror\b", expected)):
            self.faults.append(f"exit status {done.returncode}:\n{printed}")
        elif not matches(expected, done.stdout):
            self.stale.append(f"the page says\n{match[0]}but it is\n{printed}")
            return printed
        return match[0]


def check(path, build, update):
    with tempfile.TemporaryDirectory() as directory:
        for folder in (ROOT / "algorithms", ROOT / "examples"):
            Path(directory, folder.name).symlink_to(folder)
        Path(directory, "build").symlink_to(build.resolve())
        page = Page(Path(directory))
        current = BLOCK.sub(page.block, path.read_text())
    if page.checks == 0:
        page.faults.append("there is no example")
    if update and page.stale:
        path.write_text(current)
    problems = page.faults + ([] if update else page.stale)
    for problem in problems:
        print(f"{path}: {problem}", file=sys.stderr)
    return not problems


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--update", action="store_true")
    options = parser.parse_args()
    # The `python3` of a page is the one that has pandas.
    folder = tempfile.TemporaryDirectory()
    Path(folder.name, "python3").symlink_to(sys.executable)
    os.environ["PATH"] = f"{folder.name}:{os.environ['PATH']}"
    results = [check(p, options.build, options.update) for p in options.pages]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
