# RUN: env OMP_NUM_THREADS=2 %python %s %S/../Files/Inputs
# RUN: %if arrow %{ %arrow_python %s %S/../Files/Inputs %}
"""Columns and arguments going in, and results coming out."""
import datetime
import decimal
import io
import sys
import uuid
from contextlib import redirect_stdout

import gm_mlir as gm
import numpy as np
import pandas as pd

ECHO, KINDS = (f"{sys.argv[1]}/{name}.gm" for name in ("echo", "kinds"))


def graph_of(sources, targets, **columns):
    table = pd.DataFrame({"source": sources, "target": targets, **columns})
    return gm.Graph.from_pandas(table)


# Ids come back as they went in.
for ids, dtype in (
    (["10", "2", "007"], object), (["1", "2", "3"], object),
    ([" 7", "7", "NA"], "string"), (["é", "b", "c"], "category"),
    ([-5, 0, 2**63 - 1], "i8"), ([1, 2, 2**64 - 1], "u8"), ([1, 2, 3], "i1"),
    ([1, 2, 3], "Int64"), ([1, 2, 10**30], object), ([1.0, 2.0, 3.0], "f8"),
    ([1, 2, 2**63], "u8"), ([b"a", b"\xff", b"c"], object),
    ([uuid.UUID(int=n) for n in (3, 2, 1)], object),
    ([("a", 1), ("a", 2), ("b", 1)], object),
    ([*pd.date_range("2024-01-02", periods=3)], "M8[ns]"),
    ([datetime.date(2024, 1, day) for day in (3, 1, 2)], "category"),
):
    ends = pd.Series(ids, dtype=dtype)
    graph = graph_of(ends[:2], ends[1:].reset_index(drop=True))
    hops = graph.run("bfs", root=ends[1]).nodes["hops"]
    assert hops.to_dict() == dict(zip(ids, [np.inf, 0, 1])), (ids, hops)

# Objects as ids, with a gap and a node table. The frames stay as they were.
a, b, c = (uuid.UUID(int=n) for n in range(3))
table = pd.DataFrame({"source": [None, a], "target": [a, b]})
graph = gm.Graph.from_pandas(table, nodes=[c, b], missing="skip")
assert graph.run(KINDS).nodes["next"].to_dict() == {a: b, b: None, c: None}
assert table.values.tolist() == [[None, a], [a, b]]

noon = pd.Timestamp("2024-01-02 12:00", tz="UTC")
for column, number in (
    (pd.Series([3], dtype="u2"), 3), (pd.Series([0.5], dtype="f4"), 0.5),
    (pd.Series([2.5], dtype="Float64"), 2.5), ([decimal.Decimal("1.25")], 1.25),
    ([noon.tz_convert("Asia/Tokyo")], noon.timestamp()),
    ([noon.tz_localize(None)], noon.timestamp()),
    ([datetime.date(1970, 1, 2)], 86400), (["1970-01-02"], 86400),
    ([pd.Timedelta(minutes=2)], 120), (["4.5"], 4.5),
):
    seen = graph_of([1], [2], value=column).run(ECHO).edges["seen"]
    assert seen.tolist() == [number], (column, seen)

nodes = graph_of([1, 1], [2, 3]).run(KINDS).nodes
assert nodes["hops"].tolist() == [2, np.inf, np.inf]
assert nodes["next"].tolist() == [3, pd.NA, pd.NA]
assert nodes["far"].tolist() == [False, True, True]
assert nodes["ends"].tolist() == [[2, 3], [], []]
assert np.stack(nodes["pair"]).tolist() == [[0, 0.5]] * 3

# A result is the next run's input, on a graph that grows as they need.
table = pd.DataFrame(
    {"source": [*"abca", "a"], "target": [*"bcad", "b"], "km": [1, 2, 3, 4, 5]},
    index=[50, 40, 30, 20, 10],
)
graph = gm.Graph.from_pandas(table)
assert (graph.num_nodes, graph.num_edges) == (4, 5)
edges = graph.run(ECHO).edges
assert edges.index.equals(table.index)
assert edges["seen"].tolist() == [1, 2, 3, 4, 5]
for values in 2 * edges["seen"], 2 * edges["seen"][::-1], [2, 4, 6, 8, 10]:
    found = graph.run("sssp", root="a", len=values).nodes["dist"]
    assert found.to_dict() == {"a": 0, "b": 2, "c": 6, "d": 8}
assert graph.run("sssp", root="b").nodes["dist"]["d"] == 9
TAKES = gm.compile("""
Procedure takes(G: Graph, next: N_P<Node>, ends: N_P<N_Q>, seeds: N_S,
                pair: N_P<vect<float>[2]>, bonus: Map<Node, Int>, e: Edge,
                word: String; best: Node, counts: Map<Node, Int>) : Double {
  Print word;
  best = e.ToNode();
  For (n: seeds.Items) { counts[n] = n.ends.Size() + bonus[n]; }
  Return Sum(n: G.Nodes)(n.next != NIL){n.pair[1]};
}""")
nodes = graph.run(KINDS).nodes
with redirect_stdout(io.StringIO()) as printed:
    result = graph.run(
        TAKES, **nodes[["next", "ends", "pair"]], seeds={"a", "d"},
        bonus={"a": 10}, e=("c", "a"), word="a, b",
    )
assert printed.getvalue() == "a, b\n"
assert result.value == 1.5
assert result.outputs == {"best": "a", "counts": {"a": 13, "d": 0}}
assert result.stats["nodes"] == 4 and result.edges.empty

# Graphs and tables as results, a second graph, Palgol, and node tables.
largest = graph_of([1, 2, 7], [2, 3, 8]).run("largest_component")
assert largest.nodes.index.tolist() == [1, 2, 3]
assert largest.edges[["source", "target"]].values.tolist() == [[1, 2], [2, 3]]
ROWS = gm.compile("""
Procedure rows(G: Graph, H: Graph; out: Table<at: Node(G), size: Long>) {
  Foreach (n: G.Nodes)(n.OutDegree() > 1) { out.Add(n, H.NumNodes()); }
}""")
rows = graph.run(ROWS, H=graph_of([1], [2])).outputs["out"]
assert rows.to_dict("list") == {"at": ["a"], "size": [2]}
AROUND = gm.compile("for u in V\n  S[u] := sum [Age[e.ref] | e <- Nbr[u]]\nend")
ages = pd.DataFrame({"age": [1, 10, 100, 7]}, index=[*"abcz"])
graph = gm.Graph.from_pandas(table[:2], nodes=ages)
assert graph.run(AROUND).nodes["S"].tolist() == [10, 101, 10, 0]
simple = gm.Graph.from_pandas(table, simple=True, merge={"km": "max"})
assert simple.run(ECHO).edges["seen"].to_dict() == {50: 5, 40: 2, 30: 3, 20: 4}
assert graph_of([], []).run("pagerank").nodes.empty
