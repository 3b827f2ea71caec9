# REQUIRES: compiler
# RUN: rm -rf %t && mkdir %t && cd %t && %python %s
"""An output costs no input, no secret and no checkpoint."""
import os
import subprocess
from pathlib import Path

from gmtest import SUPPORT, execute

INPUTS = {
    "g.csv": "from,to\n1,2\n2,3\n",
    "n.csv": "id\n1\n2\n3\n",
    "s.csv": "1\n",
    "parts.txt": "0\n0\n0\n",
    "g.e": "1 2\n",
    "g.v": "1\n2\n",
    "g.properties": "graph.g.directed = true\n",
    "spin.gm": """
        Procedure spin(G: Graph, seeds: Node_Set, rounds: Long; sum: N_P<Int>) {
          Print "started";
          Long left = rounds;
          While (left > 0) {
            Foreach (n: G.Nodes) n.sum <= Sum(m: n.Nbrs){m.sum} @ n;
            left--;
          }
        }""",
    "ones.gm": "Procedure ones(G: Graph; one: E_P<Int>) { G.one = 1; }",
}
for name, text in INPUTS.items():
    Path(name).write_text(text)
os.symlink("g.csv", "link.csv")
os.link("g.csv", "same.csv")
for name in ("spin", "ones"):
    execute(["gmc", f"{name}.gm", "-o", name])


def refused(command, message):
    before = sorted(os.listdir())
    errors = execute(command.split(), status=1).stderr
    assert message in errors and errors.count("\n") == 1, errors
    assert sorted(os.listdir()) == before
    assert {name: Path(name).read_text() for name in INPUTS} == INPUTS


for words in [
    "g.csv -o link.csv",
    "g.csv -o same.csv",
    "g.csv --trace g.csv",
    "g.csv --nodes n.csv -o n.csv",
    "g.csv seeds=@s.csv -o s.csv",
    "g.csv --partition parts.txt -o parts.txt",
    "g.e -o g.v",
    "g -o g.e",
    "g.v -o g.properties",
]:
    refused(f"./spin rounds=1 {words}", "would replace an input")
refused("./spin rounds=1 g.csv -o spin", "would replace the program")
refused("gm-graph convert g.e o.csv --nodes-output g.v", "would replace")

for name in ("x.xlsx", "x.Feather", "x.graphml.gz", "x.csv.lz4"):
    refused(f"./spin rounds=1 g.csv -o {name}", "choose .csv, .tsv, .json")
refused("./spin rounds=1 g.csv -o x.parquet.gz", "compressed already")
refused("./ones g.csv -o o.csv", "say --edge-output FILE")
refused("./spin rounds=1 g.csv --edge-output o.csv", "say --output FILE")

# The file that is being written is never more readable than the old one.
os.umask(0)
private = Path("out/private.csv").resolve()
private.parent.mkdir()
private.touch(0o640)
SPIN = ["./spin", "g.csv", "-o", private]
FOREVER = [*SPIN, f"rounds={10**15}"]
with subprocess.Popen(FOREVER, stdout=subprocess.PIPE) as job:
    try:
        assert b"started\n" in iter(job.stdout.readline, b"")
        modes = [
            link.stat().st_mode & 0o777
            for link in Path(f"/proc/{job.pid}/fd").iterdir()
            if link.readlink().parent == private.parent
        ]
    finally:
        job.terminate()
assert modes == [0o600], modes
execute([*SPIN, "rounds=1"])
assert private.read_text() == "node,sum\n1,0\n2,0\n3,0\n"
assert private.stat().st_mode & 0o777 == 0o640

# The output's name is on disk before the last checkpoint goes.
execute(["cc", "-shared", "-fPIC", SUPPORT / "watch_files.c", "-o", "watch.so"])
calls = execute([
    "env", "LD_PRELOAD=./watch.so", *SPIN, "rounds=3",
    "--checkpoint", "saved", "--checkpoint-every", 0,
]).stderr.splitlines()
after = calls[calls.index(f"rename {private}") + 1:]
assert after[0] == f"fsync {private.parent}", calls
assert any(call.startswith("remove") and "saved/" in call for call in after)
