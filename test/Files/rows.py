# RUN: %python %s %t %S/Inputs/echo.gm
"""--simple, --top and --edge-order, against pandas."""
import io
import sys

import numpy
import pandas
from files import enter_scratch, on, save
from gmtest import execute

enter_scratch()
execute(["gmc", sys.argv[2], "-o", "echo"])
random = numpy.random.default_rng(1)
table = pandas.DataFrame({
    "source": random.integers(0, 25, 2000),
    "target": random.integers(0, 25, 2000),
    "value": random.integers(-50, 50, 2000) / 4,
})
table.loc[::7, "value"] = None
table.to_csv("g.csv", index=False)
kept = table.dropna()
SETUPS = [(1, []), (3, ["--partition", "cyclic", "--threads", 2])]


def check(expected, *options, output="--edge-output"):
    for ranks, more in SETUPS:
        command = ["./echo", "g.csv", "--missing", "skip", output, "-"]
        text = execute([*on(ranks), *command, *options, *more]).stdout
        found = pandas.read_csv(io.StringIO(text))
        numpy.testing.assert_allclose(found, expected, rtol=1e-12)


check(kept.reset_index(), "--edge-order", "input")
check(kept.reset_index(), "--edge-order", "input", "--undirected")

links = kept[kept.source != kept.target]
for how in "sum", "mean", "min", "max", "first":
    merged = links.groupby(["source", "target"]).value.agg(how).reset_index()
    check(merged, "--simple", *["--merge", "value=" + how] * (how != "sum"))
pairs = [links.source.combine(links.target, each) for each in (min, max)]
merged = links.reset_index().groupby([p.to_numpy() for p in pairs]).agg(
    {"index": "first", "source": "first", "target": "first", "value": "sum"}
)
check(
    merged.sort_values("index"), "--simple", "--undirected", "--edge-order",
    "input",
)

nodes = kept.groupby("source").value.agg(["sum", "size"]).reset_index()
check(nodes.nlargest(7, "sum"), "--top", 7, output="--output")
best = nodes.sort_values("size", kind="stable")
check(best, "--top", 99, "--by", "DEGREE", "--ascending", output="--output")
best = kept.reset_index().sort_values("value", ascending=False, kind="stable")
check(best[:40], "--top", 40, "--edge-order", "input")

summary = execute(["./echo", "g.csv", "--missing", 0, "--top", 12]).stdout
assert len(summary.splitlines()) == 2 + 2 * (2 + 12), summary
execute(["gm-graph", "convert", "g.csv", "g.gmg"])
save("big.csv", f"source,target,n\n1,2,{2**62}\n1,2,{2**62}\n")
for words, wanted in (
    (["none.csv", "--top", 3, "--by", "totl"], "choose seen, total or degree"),
    (["g.csv", "--by", "total"], "--by needs --top"),
    (["g.csv", "--merge", "max"], "--merge needs --simple"),
    (["g.csv", "--simple", "--merge", "price=max"], "no column 'price'"),
    (["big.csv", "--simple"], "too large"),
    (["g.gmg", "--missing", 0, "--edge-order", "input"], "format gmg"),
):
    message = execute(["./echo", *words], status=1).stderr
    assert wanted in message, message
