"""Feeds the importers programs that are too deep, too large or cut short."""

import subprocess

DEEP = "nests more than 400 levels deep"


def check(language, text, error=None):
    done = subprocess.run(
        ["gm-translate", f"--import-{language}"],
        input=text.encode(),
        capture_output=True,
        timeout=100,
    )
    errors = [
        line
        for line in done.stderr.decode().splitlines()
        if ": error: " in line
    ]
    assert done.returncode == (error is not None), (text[:80], errors[:3])
    assert error is None or error in errors[-1], (text[:80], errors[-1])
    return errors


def procedure(body):
    return f"Procedure p(G: Graph, b: Bool; x: Int) {{\n{body}\n}}"


def step(value):
    return f"for u in V\n  A[u] := {value}\nend"


def calls(depth, width):
    return "Local p0() {}\n" + "".join(
        f"Local p{i + 1}() {{ {f'p{i}(); ' * width}}}\n" for i in range(depth)
    )


for n, error in ((390, None), (100_000, DEEP)):
    for body in (
        f"x = {'(' * n}1{')' * n};",
        f"x = {'x + ' * n}1;",
        f"b = {'!' * n}b;",
        f"{'{' * n}{'}' * n}",
        f"{'If (b) x = 1; Else ' * n}x = 2;",
    ):
        assert len(check("gm", procedure(body), error)) <= 1
    for value in (f"{'A[' * n}u{']' * n}", f"{'1 + ' * n}1", f"{'- ' * n}1"):
        assert len(check("palgol", step(value), error)) <= 1
check("gm", procedure("Map<" * 100_000), DEEP)
check("palgol", "do\n" * 100_000, DEEP)
check("palgol", step(f"sum [1 | v <- V{', true' * 1000}]"), DEEP)

check("gm", procedure("If (b) Return;\nx++;\n" * 300))
check("gm", procedure("If (b) Return;\n" * 5000), "too many statements before")
check("gm", calls(100, 1))
check("gm", calls(5000, 1), "calls nest more than 100 levels deep")
check("gm", calls(60, 2), "is larger than 8 MiB")
check("palgol", "".join(step(f"F{i}[u]") + "\n" for i in range(600)),
      "more than 500 fields and parameters")
for language in ("gm", "palgol"):
    check(language, " " * (2**23 + 1), "the file is larger than 8 MiB")
assert len(check("gm", procedure("y = 1;\n" * 9000), "too many errors")) == 101

check("gm", "", "there is no procedure")
check("gm", "Procedure p(", "but the file ends")
check("gm", "Procedure p() { /* ", "this comment has no closing '*/'")
check("gm", "Procedure p() { [f(", "this foreign code has no closing ']'")
check("palgol", "for u in V\n  A[u] :=", "but the file ends")
