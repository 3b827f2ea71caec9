# RUN: rm -rf %t && mkdir %t && cd %t && %python %s
"""What a program asks of MPI as it starts, and does with what is granted."""
import os
from pathlib import Path

from gmtest import ALGORITHMS, SUPPORT, execute

execute(["gmc", ALGORITHMS / "bfs.gm", "-o", "bfs"])
shim = SUPPORT / "watch_mpi_init.c"
execute(["gcc", "-shared", "-fPIC", shim, "-o", "watch.so"])
Path("g.txt").write_text("1 2\n2 3\n")
ARGUMENTS = ["g.txt", "root=1", "-o", "-"]
ANSWER = ["1,0", "2,1", "3,2"]


def run(*settings, options=(), status=0):
    command = ["timeout", 100, "env", "LD_PRELOAD=./watch.so", *settings]
    return execute([*command, "./bfs", *ARGUMENTS, *options], status)


def components(in_file, *settings):
    """The setting that MPI starts with, if a site's file has `in_file`."""
    Path("site.conf").write_text(in_file and f"osc = {in_file}\n")
    files = f"OMPI_MCA_mca_base_param_files={Path.cwd()}/site.conf"
    asked, _, *rows = run(files, *settings).stdout.splitlines()
    assert rows == ANSWER, rows
    return asked.removeprefix("osc: ")


# Only Open MPI 4 has pt2pt, and needs it only if UCX is excluded.
MPI = os.environ["GM_TEST_MPI"]
for choice, needed in ("^ucx,pt2pt", "^ucx"), ("^pt2pt,rdma,ucx", "^rdma,ucx"):
    assert components(choice) == (needed if MPI == "openmpi" else "unset")
for choice in "", "ucx", "sm,ucx", "^pt2pt", "^ucx", "rdma":
    assert components(choice) == "unset", choice
assert components("^ucx,pt2pt", "OMPI_MCA_osc=sm") == "sm"

assert run("GM_ONE_THREAD=1").stdout.splitlines()[2:] == ANSWER
assert run(options=["--threads", 2]).stdout.splitlines()[2:] == ANSWER
errors = run("GM_ONE_THREAD=1", options=["--threads", 2], status=1).stderr
assert errors.count("\n") == 1 and "MPI_THREAD_FUNNELED" in errors, errors

# `gmc run` starts more ranks than Open MPI finds room for.
if MPI != "mpich":
    Path("hosts").write_text("localhost slots=1\n")
    del os.environ["OMPI_MCA_rmaps_base_oversubscribe"]
    for name in "OMPI_MCA_orte", "PRTE_MCA_prte":
        os.environ[f"{name}_default_hostfile"] = str(Path.cwd() / "hosts")
    command = ["gmc", "run", ALGORITHMS / "bfs.gm", "-n", 3, *ARGUMENTS]
    done = execute(["timeout", 100, *command])
    assert done.stdout.splitlines()[1:] == ANSWER
