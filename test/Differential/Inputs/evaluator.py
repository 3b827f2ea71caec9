import math

import networkx
from kernel import evaluate
from memory import Undefined
from samples import make_sample

sample = make_sample("skewed", 1)
values, nodes = sample.arguments, range(len(sample.ids))
graph = networkx.MultiDiGraph()
graph.add_nodes_from(nodes)
for (u, v), tilt in zip(sample.edges, values["tilt"]):
    graph.add_edge(u, v, weight=tilt)

found = networkx.single_source_bellman_ford_path_length(graph, values["root"])
assert evaluate(
    """G.a = (G == root) ? 0 : +INF;
    G.b = G.a;
    G.f = G == root;
    While (Exist(n: G.Nodes){n.f}) {
      G.g = False;
      Foreach (n: G.Nodes)(n.f) {
        Foreach (m: n.Nbrs) {
          Edge e = m.ToEdge();
          <m.b; m.g> min= <n.a + e.tilt; True>;
        }
      }
      G.a = G.b;
      G.f = G.g;
    }""",
    sample,
)["a"] == [found.get(n, 2**31 - 1) for n in nodes]

found = networkx.shortest_path_length(graph.reverse(), values["root"])
assert evaluate(
    """InBFS (n: G^.Nodes From root)(n != root) {
      n.a = Max(m: n.UpNbrs){m.a} + 1;
    }""",
    sample,
)["a"] == [found.get(n, 0) for n in nodes]

assert evaluate(
    "G.a = G.key;\nForeach (n: G.Nodes) n.a <= n.perm.a @ n;", sample
)["a"] == [values["key"][n] for n in values["perm"]]
assert evaluate("i = -7 / 2;\ns = -7 % 2;", sample) == {"i": -3, "s": -1}
assert evaluate(
    "i = +INF;\ni = i - 5;\ns = 3 - i;\nt = s + i;\nz = i;", sample
) == {"i": 2**31 - 1, "s": -(2**63), "t": 2**63 - 1, "z": math.inf}
assert evaluate("z = 1.0 / -0.0;", sample) == {"z": -math.inf}
assert evaluate("z = 1.0 / Min(n: G.Nodes){-0.0};", sample) == {"z": math.inf}

for body, reason in [
    ("Foreach (n: G.Nodes) n.a = n.link.a + 1;", "race"),
    ("Foreach (n: G.Nodes) n.link.a = n.key;", "race"),
    ("Foreach (n: G.Nodes) { s += 1; n.c = s; }", "race"),
    ("Foreach (n: G.Nodes) { s += 1; s max= 2; }", "race"),
    ("Foreach (n: G.Nodes) n.link.a <= n.key @ n;", "deferred"),
    ("Foreach (n: G.Nodes) <i; r> max= <1; n>;", "tie"),
    (
        """While (s < 2) {
          Foreach (n: G.Nodes)(n == root) <i; t> max= <1; s>;
          s = s + 1;
        }""",
        "tie",
    ),
    ("G.mark = False;", "other kernels"),
    ("i = 2000000000;\ni = i + i;", "overflow"),
    ("Foreach (n: G.Nodes) n.a = n.opt.val;", "NIL"),
    ("h = 1.0 / 3.0 * 3.0 < 1.0;", "rounding"),
    ("While (True) h = !h;", "steps"),
]:
    try:
        evaluate(body, sample)
    except Undefined as error:
        assert reason in str(error), (body, error)
    else:
        raise AssertionError(body)
