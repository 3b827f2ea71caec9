import re
import sys
from pathlib import Path

from gmtest import execute

BANNER = re.compile(r"^// -----// IR Dump After .*\n", re.M)

sources = sorted(Path(sys.argv[1]).rglob("*.*"))
assert len(sources) > 20
for source in sources:
    language = {".gm": "gm", ".palgol": "palgol"}[source.suffix]
    imported = Path("imported.mlir")
    execute(["gm-translate", f"--import-{language}", source, "-o", imported])
    dumps = execute([
        "gm-opt", imported, "--lower-to-mpi", "-o", "/dev/null",
        "--mlir-disable-threading", "--mlir-print-ir-module-scope",
        "--mlir-print-ir-after-all", "--mlir-print-ir-after-change",
    ]).stderr
    modules = dict.fromkeys(BANNER.split(dumps)[1:])
    assert len(modules) > 8, source
    Path("dumps.mlir").write_text("// -----\n".join(modules))
    execute(["gm-opt", "--split-input-file", "dumps.mlir", "-o", "/dev/null"])
