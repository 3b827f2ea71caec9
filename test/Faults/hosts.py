# REQUIRES: namespaces
# RUN: rm -rf %t && mkdir %t && cd %t
# RUN: timeout 250 unshare --net --mount --uts --pid --fork --kill-child \
# RUN:   --mount-proc %python %s %S/Inputs/remote-shell
"""Three hosts on a private bridge, under Debian's own settings for Open MPI.

Each host has its own network, name, shared memory and disk. This script runs in
namespaces too, so nothing of it reaches the machine, or outlives it.
"""
import csv
import math
import os
import subprocess
import sys
from pathlib import Path

import graphs
import networkx
from gmtest import ALGORITHMS, execute

HOSTS = [f"10.0.0.{number}" for number in (1, 2, 3)]


def shell(script):
    return execute(["sh", "-ec", script])


shell("""
    ip link set lo up
    ip link add switch type bridge
    ip address add 10.0.0.254/24 dev switch
    ip link set switch up
    mkdir disk
""")
for number, address in enumerate(HOSTS):
    host = subprocess.Popen(
        ["unshare", "--net", "--mount", "--uts", "--ipc", "sh", "-ec", f"""
            hostname host{number}
            mount -t tmpfs none /dev/shm
            mount -t tmpfs -o size=64k none disk
            echo ready
            exec sleep 300
        """],
        stdout=subprocess.PIPE,
    )
    assert host.stdout.readline() == b"ready\n"
    Path(f"{address}.pid").write_text(str(host.pid))
    shell(f"""
        ip link add port{number} type veth peer name eth0 netns {host.pid}
        ip link set port{number} master switch up
        {sys.argv[1]} {address} ip link set lo up
        {sys.argv[1]} {address} ip address add {address}/24 dev eth0
        {sys.argv[1]} {address} ip link set eth0 up
    """)

for name in list(os.environ):
    if name.startswith(("OMPI_MCA_", "PMIX_MCA_", "HWLOC_")):
        del os.environ[name]
# The hosts do share their cores.
MPIRUN = ["mpirun", "--quiet", "--bind-to", "none", "--host", ",".join(HOSTS)]
MPIRUN += ["--mca", "mpi_yield_when_idle", "1"]
MPIRUN += ["--mca", "plm_rsh_agent", sys.argv[1]]

graph = graphs.messy()
root = graph.hub()
found = networkx.single_source_dijkstra_path_length(graph.networkx(), root)
expected = {node: found.get(node, math.inf) for node in graph.nodes}
arguments = [*graph.write(Path.cwd()), f"root={root}"]
for level in ("-O0", "-O2"):
    execute(["gmc", ALGORITHMS / "sssp.gm", level, "-o", "sssp"])
    done = execute([*MPIRUN, "./sssp", *arguments, "--output", "-"])
    rows = list(csv.reader(done.stdout.splitlines()))[1:]
    assert {int(node): float(dist) for node, dist in rows} == expected


def fails(message, *arguments):
    errors = execute([*MPIRUN, "./sssp", *arguments], status=1).stderr
    # mpirun warns of its own race with a remote shell that starts quickly.
    ours = [line for line in errors.splitlines() if "] plm:rsh: " not in line]
    assert len(ours) == 1 and message in ours[0], errors


def on(host, command):
    return execute([sys.argv[1], HOSTS[host], command]).stdout


on(0, "echo 1 2 3 > disk/g.txt")
on(1, "echo 1 2 3 > disk/g.txt")
fails("for rank 2 on host2; every host needs the file", "disk/g.txt", "root=1")
on(2, "echo 1 2 4 > disk/g.txt")
fails("rank 2 on host2 has another version", "disk/g.txt", "root=1")

# The first host writes the output, and its disk fills up.
execute(["gm-graph", "generate", "grid", "--width", 150, "grid.gmg"])
on(0, "echo earlier > disk/o.csv")
fails("No space left on device", "grid.gmg", "root=1", "--output", "disk/o.csv")
assert on(0, "ls -A disk; cat disk/o.csv") == "g.txt\no.csv\nearlier\n"
