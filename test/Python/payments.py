# RUN: %python %s %t
# RUN: %if arrow %{ %arrow_python %s %t.arrow %t %}
"""One table of payments in every form, on 1 and 3 ranks, against NetworkX.

With a second folder, it takes the answers from there and tries Arrow's forms.
"""
import os
import sys

import numpy
import pandas
from files import enter_scratch, on
from gmtest import execute

enter_scratch()
random = numpy.random.default_rng(1)
accounts = numpy.array([f"acct {n:03}" for n in range(60)], object)
table = pandas.DataFrame({
    "payer": random.choice(accounts[:50], 600),
    "payee": random.choice(accounts, 600),
    "amount": random.integers(1, 10**5, 600) / 100,
    "note": random.choice(["rent", None], 600),
})
table.loc[::9, "amount"] = None
table.loc[5::50, "payee"] = None
table.loc[9, "payee"] = "in no complete row"
table.to_pickle("table.pickle")
kept = table.dropna(subset=["payee", "amount"])
assert kept.duplicated(["payer", "payee"]).any()

os.mkdir("parts")
if len(sys.argv) > 2:
    forms = {"table.parquet": True, "parts": True}
    table.to_parquet("table.parquet", row_group_size=100)
    for first in range(0, 600, 250):
        table[first:][:250].to_parquet(f"parts/{first}.parquet")
    ranks = pandas.read_csv(f"{sys.argv[2]}/ranks.csv", index_col=0)["rank"]
    scores = pandas.read_csv(f"{sys.argv[2]}/scores.csv", index_col=0)["score"]
else:
    import networkx

    # Whether a form has the table's rows.
    forms = {"table.csv": True, "parts": True, "table.jsonl": True}
    forms["table.graphml"] = False
    table.to_csv("table.csv", index=False)
    table.to_json("table.jsonl", orient="records", lines=True)
    for first in range(0, 600, 250):
        table[first:][:250].to_csv(f"parts/{first}.csv", index=False)
    graph = networkx.from_pandas_edgelist(
        kept, "payer", "payee", "amount", networkx.MultiDiGraph
    )
    ranks = networkx.pagerank(graph, weight="amount", tol=1e-14, max_iter=999)
    ranks = pandas.Series(ranks, name="rank").sort_index()
    ranks.to_csv("ranks.csv")
    graph.add_edge(accounts[0], accounts[1])  # Its amount is missing.
    networkx.write_graphml(graph, "table.graphml")
    scores = (kept.amount / kept.groupby("payer").amount.transform("sum"))
    scores.rename("score").to_csv("scores.csv")

SHARE = """
Procedure share(G: Graph, amount: E_P<Double>; score: E_P<Double>) {
  Foreach (n: G.Nodes) {
    Double paid = Sum(e: n.OutEdges){e.amount};
    Foreach (e: n.OutEdges) { e.score = e.amount / paid; }
  }
}
"""
SCRIPT = """
import gm_mlir as gm, pandas, sys
table = gm.share(pandas.read_pickle("table.pickle"))
if sys.argv[1] == "arrow":
    import pyarrow
    columns = pyarrow.table(table)
    g = gm.Graph.from_arrow(columns, "payer", "payee", missing="skip")
elif sys.argv[1] == "pandas":
    g = gm.Graph.from_pandas(table, "payer", "payee", missing="skip")
else:
    g = gm.read(sys.argv[1], missing="skip")
nodes = g.run("pagerank", weight="amount", tolerance=1e-13).nodes
edges = g.run("share.gm").edges
if sys.argv[1] == "arrow":
    edges.index = table.index[edges.index]
edges.rename_axis("row").to_csv(f"edges{gm.rank()}.csv")
if gm.rank() == gm.ranks() - 1:
    nodes.to_csv("nodes.csv")
"""
with open("share.gm", "w") as file:
    file.write(SHARE)


def check(has_rows, edge_files):
    nodes = pandas.read_csv("nodes.csv", index_col=0)["rank"]
    assert list(nodes.index) == list(ranks.index)
    numpy.testing.assert_allclose(nodes, ranks, rtol=1e-9)
    assert kept.join(nodes, on="payee")["rank"].count() == len(kept)
    edges = pandas.concat(pandas.read_csv(f, index_col=0) for f in edge_files)
    if has_rows:
        assert list(edges.index) == list(kept.index)
        joined = table.join(edges).dropna(subset="score")
        assert joined.source.equals(joined.payer)
        assert joined.target.equals(joined.payee)
        numpy.testing.assert_allclose(joined.score, scores, rtol=1e-12)
    assert len(edges) == len(kept)
    for name in "nodes.csv", *edge_files:
        os.remove(name)


for count in 1, 3:
    for form, has_rows in forms.items():
        run = ["-n", count, form, "--missing", "skip"]
        execute(["gmc", "run", "pagerank", *run, "weight=amount",
                 "tolerance=1e-13", "-o", "nodes.csv"])
        execute(["gmc", "run", "share.gm", *run, "--edge-order", "input",
                 "--edge-output", "edges.csv"])
        check(has_rows, ["edges.csv"])
    for form in "pandas", "arrow" if sys.argv[2:] else "parts", [*forms][0]:
        execute([*on(count), sys.executable, "-c", SCRIPT, form])
        check(True, [f"edges{rank}.csv" for rank in range(count)])
