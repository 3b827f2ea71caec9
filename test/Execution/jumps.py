# RUN: %python %s %algorithms/sssp.gm %t.o
# REQUIRES: x86-64
"""For the Skylake family alone, jumps are kept off 32-byte boundaries."""
import re
import sys

from gmtest import execute

source, output = sys.argv[1:]


def count_on_boundaries(cpu):
    execute(["gmc", source, "--emit=object", f"--mcpu={cpu}", "-o", output])
    code = execute(["llvm-objdump", "-d", output]).stdout
    jumps = re.findall(r"^ *(\w+): ((?:\w\w )+)\s+j(?!mpq)", code, re.MULTILINE)
    assert len(jumps) > 100
    return sum(int(at, 16) % 32 + len(raw.split()) >= 32 for at, raw in jumps)


assert count_on_boundaries("skylake") == 0
assert count_on_boundaries("cascadelake") == 0
assert count_on_boundaries("znver3") > 0
