import re
import sys
from pathlib import Path

from gmtest import execute

BANNER = re.compile(r"^// -----// IR Dump After .*\n", re.M)

# These differ most in the ops that they pass through.
NAMES = """bfs.gm bipartite_matching.gm closeness.gm colouring.gm components.gm
dijkstra.gm fastrp.gm gauss_seidel.gm k_hop.gm ktruss.gm list_ranking.gm
local_clustering.gm most_similar.gm node2vec.gm pagerank.gm random_walk.gm
shiloach_vishkin.palgol spanning_forest.palgol sssp.gm strong_components.gm"""
sources = [Path(sys.argv[1]) / name for name in NAMES.split()]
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
