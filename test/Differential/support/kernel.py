"""A kernel is a procedure's body, one statement to a line.

Its parameters are the names below that it uses without declaring them. Many
kernels make one program, so that one compilation and one launch test them all.
"""

import functools
import re

from evaluate import Program
from memory import ZEROS

INPUTS = {
    "root": "Node",
    "limit": "Int",
    "val": "N_P<Int>",  # Small, with ties.
    "key": "N_P<Int>",  # Positive and distinct.
    "mark": "N_P<Bool>",
    "link": "N_P<Node>",  # A forest whose roots point to themselves.
    "perm": "N_P<Node>",  # A permutation.
    "opt": "N_P<Node>",  # Any node, or NIL.
    "len": "E_P<Int>",  # Never negative.
    "tilt": "E_P<Int>",  # Often negative, but no cycle is.
    "real": "E_P<Double>",  # One of those two, in eighths.
}
OUTPUTS = {
    "a": "N_P<Int>",
    "b": "N_P<Int>",
    "c": "N_P<Long>",
    "d": "N_P<Long>",
    "x": "N_P<Double>",
    "y": "N_P<Double>",
    "f": "N_P<Bool>",
    "g": "N_P<Bool>",
    "p": "N_P<Node>",
    "q": "N_P<Node>",
    "w": "E_P<Int>",
    "i": "Int",
    "s": "Long",
    "t": "Long",
    "z": "Double",
    "h": "Bool",
    "r": "Node",
    "rows": "Table<at: Node, value: Int>",
}

HELPERS = {
    "around": """(G: Graph, at: Node, of: N_P<Int>) : Int {
  Return Sum(m: at.Nbrs){m.of % 50};
}""",
    "clamp": """(value: Int, top: Int = 12) : Int {
  If (value > top) {
    Return top;
  }
  Return |value|;
}""",
    "first_marked": """(G: Graph, at: Node, flag: N_P<Bool>) : Node {
  For (m: at.Nbrs)(m.flag) {
    Return m;
  }
  Return at;
}""",
    "grandparent": """(G: Graph, at: Node, up: N_P<Node>) : Node {
  Node between = at.up;
  Return between.up;
}""",
    "total": """(G: Graph, of: N_P<Int>) : Long {
  Long result = 0;
  Foreach (n: G.Nodes) {
    result += n.of;
  }
  Return result;
}""",
    "divide": """(value: Int; whole: Int, rest: Int) {
  whole = value / 7;
  rest = value % 7;
}""",
    "blur": """(G: Graph, into: N_P<Int>) {
  Foreach (n: G.Nodes) {
    n.into <= (n.into + Sum(m: n.InNbrs){m.into}) % 97 @ n;
  }
}""",
    "pull": """(G: Graph, into: N_P<Int>, by: E_P<Int>) {
  Foreach (n: G.Nodes) {
    n.into <= n.into + Sum(m: n.InNbrs){m.into % 7 + m.ToEdge().by} @ n;
  }
}""",
    "push": """(G: Graph, into: N_P<Int>, by: E_P<Int>) {
  Foreach (n: G.Nodes) {
    Foreach (m: n.Nbrs) {
      m.into += m.ToEdge().by + n.Degree();
    }
  }
}""",
    "close": """(G: Graph, into: N_P<Int>, by: E_P<Int>) {
  Foreach (n: G.Nodes) {
    Foreach (m: n.Nbrs) {
      Edge e = m.ToEdge();
      e.by = e.by + m.into + Count(k: n.CommonNbrs(m));
    }
  }
}""",
    "flood": """(G: Graph, into: N_P<Int>, by: E_P<Int>) {
  For (start: G.Nodes)(start.into % 16 == 3) {
    InBFS (n: G.Nodes From start)(n != start) {
      n.into = Sum(e: n.OutEdges){e.by} + Count(m: n.UpNbrs);
    }
  }
}""",
}


def used(names, body):
    words = set(re.findall(r"\w+", body))
    words -= set(
        re.findall(r"(?:>|Int|Long|Double|Bool|Node) (\w+)(?: =|;)", body)
    )
    return [name for name in names if name in words]


def indented(body):
    depth, lines = 1, []
    for line in filter(None, map(str.strip, body.splitlines())):
        depth -= line.startswith("}")
        lines.append("  " * depth + line)
        depth += line.endswith("{")
    return "\n".join(lines)


def parameters(table, names, prefix=""):
    return [f"{prefix}{name}: {table[name]}" for name in names]


def signature(inputs, outputs):
    return ", ".join(inputs) + ("; " + ", ".join(outputs) if outputs else "")


def procedure(name, body):
    inputs = ["G: Graph", *parameters(INPUTS, used(INPUTS, body))]
    outputs = parameters(OUTPUTS, used(OUTPUTS, body))
    return (
        f"Local {name}({signature(inputs, outputs)}) {{\n{indented(body)}\n}}\n"
    )


def helpers(text):
    return "".join(f"Local {n}{HELPERS[n]}\n" for n in used(HELPERS, text))


@functools.lru_cache(maxsize=256)
def load(body):
    return Program(helpers(body) + procedure("kernel", body))


def evaluate(body, sample):
    return load(body).run("kernel", sample.topology(), sample.arguments)


def program(bodies):
    """Kernel 3 runs if `run3` is true, and its output `a` is called `k3_a`."""
    inputs = ["G: Graph", "roots: Node_Set", "limit: Int"]
    columns = used(list(INPUTS)[2:], "\n".join(bodies))
    inputs += parameters(INPUTS, columns)
    outputs, calls, procedures = [], [], []
    for k, body in enumerate(bodies):
        inputs.append(f"run{k}: Bool")
        written = used(OUTPUTS, body)
        outputs += parameters(OUTPUTS, written, f"k{k}_")
        arguments = signature(
            ["G", *used(INPUTS, body)], [f"k{k}_{name}" for name in written]
        )
        calls.append(f"  If (run{k}) kernel{k}({arguments});\n")
        # This never runs, but a property that nothing writes needs a column.
        for name in written:
            if "_P" in OUTPUTS[name]:
                zero = ZEROS.get(OUTPUTS[name][4:-1], "NIL")
                calls.append(f"  If (limit < 0) G.k{k}_{name} = {zero};\n")
        procedures.append(procedure(f"kernel{k}", body))
    return (
        helpers("\n".join(bodies))
        + "".join(procedures)
        + f"Procedure batch({signature(inputs, outputs)}) {{\n"
        + "  Node root = NIL;\n  For (n: roots.Items) root = n;\n"
        + "".join(calls)
        + "}\n"
    )
