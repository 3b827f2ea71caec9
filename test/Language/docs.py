# RUN: %python %s %src/docs/language.md %src/docs/palgol.md
"""Runs the examples of the language references.

A `csv`, `gm` or `palgol` block is a file, and a `console` block is a command
with all that it prints.
"""
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

FILES = {"csv": "graph.csv", "gm": "example.gm", "palgol": "example.palgol"}

for page in sys.argv[1:]:
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", Path(page).read_text(), re.M | re.S)
    kinds = [kind for kind, _ in blocks]
    assert kinds.count("console") == kinds.count("gm") + kinds.count("palgol") > 0
    with tempfile.TemporaryDirectory() as directory:
        for kind, text in blocks:
            if kind in FILES:
                Path(directory, FILES[kind]).write_text(text)
            elif kind == "console":
                command, expected = text.removeprefix("$ ").split("\n", 1)
                done = subprocess.run(
                    shlex.split(command),
                    cwd=directory,
                    capture_output=True,
                    text=True,
                    timeout=100,
                )
                assert done.returncode == ("error:" in expected), done.stderr
                printed = done.stderr if done.returncode else done.stdout
                assert printed == expected, f"{command}\n{printed}"
