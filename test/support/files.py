"""For the tests of readers: a scratch folder, and gm-graph on some ranks."""

import csv
import io
import os
import shutil
import subprocess
import sys
import time

from gmtest import SUPPORT, execute


def enter_scratch():
    """Makes the test's first argument an empty folder, and goes there."""
    shutil.rmtree(sys.argv[1], ignore_errors=True)
    os.makedirs(sys.argv[1])
    os.chdir(sys.argv[1])


def save(path, data):
    os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    with open(path, "wb") as file:
        file.write(data.encode() if isinstance(data, str) else data)
    return path


def on(ranks):
    return [SUPPORT / "launch", "-n", ranks] * (ranks > 1)


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def convert(*words, ranks=1):
    """The header and the rows that gm-graph makes of an input."""
    command = [*on(ranks), "gm-graph", "convert", words[0], "-", *words[1:]]
    return rows_of(execute(command).stdout)


def refused(path, *wanted, options=(), ranks=1):
    """One message, which has all of `wanted`."""
    done = execute([*on(ranks), "gm-graph", "info", path, *options], status=1)
    assert done.stderr.count("error:") == 1, done.stderr
    for text in wanted:
        assert text in done.stderr, (text, done.stderr)


def refused_quickly(path, *wanted, megabytes=1500):
    """The same with little memory. Only a run that goes on for long fails."""
    start = time.monotonic()
    done = subprocess.run(
        ["bash", "-c", f'ulimit -v {megabytes << 10}; exec gm-graph info "$0"',
         path],
        capture_output=True, text=True, timeout=100,
    )
    print(f"{path}: {time.monotonic() - start:.1f} s", file=sys.stderr)
    assert done.returncode == 1, done
    for text in (path, *wanted):
        assert text in done.stderr, (text, done.stderr)
