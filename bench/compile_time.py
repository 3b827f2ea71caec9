#!/usr/bin/python3
"""Measures how the time to compile grows with the length of a program.

A program repeats a few lines, each time with other constants. The time is the
processor's, for gmc and the linker together. `--shape kernels --repeats 20` is
a program that calls twenty procedures for shortest paths.
"""

import argparse
import itertools
import resource
import sys
import tempfile
from pathlib import Path
from string import Template

from workspace import PROJECT, BenchError, execute

HEAD = """Procedure main(G: Graph, root: Node, w: E_P<Int>, up: N_P<Node>,
               a, b: N_P<Int>; total: Long) {
"""

# For each shape: what is repeated inside the procedure, and after it.
SHAPES = {
    "scalars": ("""\
  Long x$i = total * $i + 1;
  If (x$i % 3 == 0)
    total = total + x$i / 7;
  Else
    total = total - $i;
""", ""),
    "loops": ("""\
  Foreach (n: G.Nodes) {
    n.a = Sum(m: n.InNbrs)(m.b > $i){m.b};
  }
  Foreach (n: G.Nodes) {
    Foreach (m: n.Nbrs)
      m.b max= n.a + $i;
  }
  Foreach (n: G.Nodes)(n.up != NIL)
    n.a = n.up.b;
  total += Sum(n: G.Nodes){n.a} + root.b;
""", ""),
    "kernels": ("", """\
Local kernel$i(G: Graph, root: Node, w: E_P<Int>, dist: N_P<Int>) : Int {
  N_P<Bool> updated, improved;
  N_P<Int> best;

  G.dist = G == root ? 0 : +INF;
  G.updated = G == root;
  G.best = G.dist;
  While (Exist(n: G.Nodes){n.updated}) {
    Foreach (n: G.Nodes)(n.updated) {
      Foreach (m: n.Nbrs) {
        Edge e = m.ToEdge();
        <m.best; m.improved> min= <n.dist + e.w + $i; True>;
      }
    }
    G.dist = G.best;
    G.updated = G.improved;
    G.improved = False;
  }
  Return Count(n: G.Nodes)(n.dist < +INF);
}
"""),
}
CALL = "  total += kernel$i(G, root, w, a);\n"


def make_program(shape: str, repeats: int) -> str:
    inside, after = SHAPES[shape]
    inside = inside or CALL
    numbers = range(1, repeats + 1)
    parts = [
        "".join(Template(text).substitute(i=i) for i in numbers)
        for text in (inside, after)
    ]
    return f"{HEAD}{parts[0]}}}\n{parts[1]}"


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], program: str, scratch: Path) -> float:
    source = scratch / "program.gm"
    source.write_text(program)
    start = processor_seconds()
    execute(*command, source, "-o", scratch / "program")
    return processor_seconds() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--shape", action="append", choices=SHAPES, help="default: all")
    add("--repeats", nargs="+", type=int, default=[20, 100, 400])
    add("--emit", default="executable", help="the stage at which gmc stops")
    add("--tools", type=Path, action="append",
        help="default: build/bin; several take turns")
    options = parser.parse_args()

    print("| Shape | Repeats | Lines | Tools | Seconds |")
    print("|---|--:|--:|---|--:|")
    cases = itertools.product(
        options.shape or SHAPES,
        options.repeats,
        options.tools or [PROJECT / "build" / "bin"],
    )
    with tempfile.TemporaryDirectory() as scratch:
        for shape, repeats, tools in cases:
            program = make_program(shape, repeats)
            command = [str(tools / "gmc"), f"--emit={options.emit}"]
            seconds = measure(command, program, Path(scratch))
            lines = program.count("\n")
            row = f"{shape} | {repeats} | {lines} | {tools} | {seconds:.2f}"
            print(f"| {row} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"error: {error}")
