# RUN: rm -rf %t && mkdir %t && cd %t && %python %s %S/Inputs/spin.gm
"""After each fault the job ends, with one message and the old output intact."""
import os
import pty
import resource
import signal
import subprocess
import sys
from pathlib import Path

import psutil
from gmtest import SUPPORT, execute

FOREVER = f"rounds={10**15}"
PATIENCE = 100
MPIRUN = [SUPPORT / "launch", "--quiet", "-n", "3"]

execute(["gmc", sys.argv[1], "-o", "spin"])
execute(["gm-graph", "generate", "grid", "--width", 100, "g.txt"])
Path("out").mkdir()
Path("out/o.csv").write_text("earlier")
SPIN = ["./spin", "g.txt", "--output", "out/o.csv"]


def check_nothing_lost():
    assert os.listdir("out") == ["o.csv"]
    assert Path("out/o.csv").read_text() == "earlier"


def fails(command, message, **options):
    """Returns what was printed on standard output."""
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=PATIENCE, **options
    )
    lines = done.stderr.splitlines()
    assert done.returncode == 1, (command, done)
    assert len(lines) == 1 and message in lines[0], (command, lines)
    check_nothing_lost()
    return done.stdout


def limited(kind, size):
    return {"preexec_fn": lambda: resource.setrlimit(kind, (size, size))}


def stopped(command, victim, number):
    """Signals a process of a running job. Returns the job's standard error."""
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as job:
        top = psutil.Process(job.pid)
        assert job.stdout.readline().startswith("Read ")
        assert job.stdout.readline() == "started\n"
        everyone = [top, *top.children(recursive=True)]
        victims = [each for each in everyone if each.name() == victim]
        victims[-1].send_signal(number)
        errors = job.communicate(timeout=PATIENCE)[1]
    assert job.returncode != 0
    ranks = [each for each in everyone if each != top]
    _, alive = psutil.wait_procs(ranks, timeout=5)
    assert all(each.status() == psutil.STATUS_ZOMBIE for each in alive), alive
    check_nothing_lost()
    return errors


# A rank is killed. The launcher is the only one that can say so.
errors = stopped([SUPPORT / "launch", "-n", "3", *SPIN, FOREVER], "spin", 9)
assert errors.count("on signal 9") == 1 and "error:" not in errors, errors

# Ctrl-C.
ALONE = ["timeout", str(PATIENCE), *SPIN, FOREVER]
errors = stopped(ALONE, "spin", signal.SIGINT)
assert errors == "error: interrupted\n", errors
errors = stopped([*MPIRUN, *SPIN, FOREVER], "mpirun", signal.SIGINT)
assert errors.count("\n") <= 1, errors

# An output that cannot be written is found before the procedure starts.
for path, reason in ("none/o.csv", "No such file"), ("out", "Is a directory"):
    command = [*MPIRUN, "./spin", "g.txt", FOREVER, "--output", path]
    assert not fails(command, f"cannot write '{path}': {reason}")

# The second output does not fit, so the first is not replaced either.
fails([*MPIRUN, *SPIN, "rounds=1", "--edge-output", "/dev/full"], "No space")
fails(
    [*SPIN, "rounds=1"],
    "cannot write 'out/o.csv': File too large",
    **limited(resource.RLIMIT_FSIZE, 20000),
)

# Another MPI's launcher, which leaves each process alone in its world.
lonely = {**os.environ, "PMI_SIZE": "4", "PMI_RANK": "0"}
fails([*SPIN, FOREVER], "the launcher started 4 processes", env=lonely)

# Paths never meet a shell.
odd = "a b;$(touch made)'\"*.txt"
Path(odd).write_text("1 2\n")
execute(["./spin", odd, "rounds=1", "--output", f"{odd}.csv"])
assert Path(f"{odd}.csv").read_text() == "node,sum\n1,1\n2,0\n"
assert not Path("made").exists()

# Headers that claim too much.
Path("huge.gr").write_text(f"p sp {10**15} 1\na 1 2 1\n")
Path("large.gr").write_text(f"p sp {10**8} 1\na 1 2 1\n")
fails(
    [*MPIRUN, "./spin", "huge.gr", FOREVER],
    f"huge.gr:1: error: {10**15} nodes are too many for 3 ranks",
)

# Memory runs out. A sanitizer cannot start under a cap on the address space.
if b"__asan_init" not in Path("spin").read_bytes():
    cap = limited(resource.RLIMIT_AS, 800 << 20)
    fails(["./spin", "large.gr", FOREVER], "do not fit the memory", **cap)
    # The check of the header is lenient, so this is tried. One rank has a cap.
    Path("fits.gr").write_text(f"p sp {17 * 10**6} 1\na 1 2 1\n")
    rank = ["./spin", "fits.gr", FOREVER, *SPIN[2:]]
    capped = [":", "-n", "1", "prlimit", f"--as={400 << 20}", *rank]
    fails([*MPIRUN[:-1], "1", *rank, *capped], "out of memory")
    with open("long.txt", "wb") as file:
        file.write(b"1 2\n" * 200)
        file.truncate(1 << 32)
    fails(["./spin", "long.txt", FOREVER], "longer than 16 MiB", **cap)
    os.remove("long.txt")

# A terminal shows the progress of a long run. The pipes above never did.
ours, theirs = pty.openpty()
with subprocess.Popen(
    ALONE,
    stdout=theirs,
    stderr=theirs,
    env={**os.environ, "TERM": "xterm"},
) as job:
    os.close(theirs)
    shown = b""
    while b"Running spin: 1 s" not in shown:
        shown += os.read(ours, 1000)
    job.terminate()
