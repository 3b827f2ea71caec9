"""Random Palgol, as `differential.py` sees a language.

Palgol has no races, so any well-typed step will do. Kernels in one program run
one after another, each with fields of its own.
"""

import itertools
import re

import palgol_evaluate

SUFFIX = ".palgol"
# No argument can switch a kernel off, so each must suit every graph.
SWITCHES = False
evaluate = palgol_evaluate.evaluate

KINDS = {"A": int, "B": int, "X": float, "F": bool, "P": id, "Q": id}
STARTS = {
    int: ["Val[u]", "Key[u]", "0"],
    float: ["Val[u] * 0.5"],
    bool: ["Mark[u] && true", "Key[u] < 4"],
    id: ["Link[u]", "Perm[u]", "u"],
}
UPDATES = {int: ["+=", "<?=", ">?="], bool: ["|=", "&="], id: ["<?=", ">?="]}
UPDATES[float] = UPDATES[int]

FIXED_POINTS = [
    """for u in V
  A[u] := Key[u] < 6 ? 0 : inf
  F[u] := Key[u] < 6
end
do
  for u in V
    let t = minimum [ A[e.ref] + e.val | e <- In[u], F[e.ref] ]
    A[u] <?= t
    F[u] := t < A[u]
  end
until fix[A]""",
    """for u in V
  B[u] := Key[u]
end
do
  for u in V
    for (e <- Out[u])
      remote B[e.ref] <?= B[u] + e.val
  end
until fix[B]""",
    """for u in V
  P[u] := u
end
do
  for u in V
    if (P[P[u]] == P[u])
      let t = minimum [ P[e.ref] | e <- Out[u] ]
      if (t < P[u])
        remote P[P[u]] <?= t
    else
      P[u] := P[P[u]]
  end
until fix[P]""",
    """for u in V
  Q[u] := Link[u]
  B[u] := Val[u]
end
do
  for u in V
    if (Q[Q[u]] != Q[u])
      B[u] += B[Q[u]]
      Q[u] := Q[Q[u]]
  end
until fix[Q]""",
]


def indent(lines):
    return ["  " + line for line in lines]


class Writer:
    """A scope is a list of (text, kind). The kind of a vertex is `id`."""

    def __init__(self, rng):
        self.rng, self.numbers = rng, itertools.count()
        self.fields = rng.sample(sorted(KINDS), 4)

    def read(self, kind, scope):
        columns = {int: ["Val", "Key"], bool: ["Mark"], id: ["Link", "Perm"]}
        names = 3 * [name for name in self.fields if KINDS[name] is kind]
        name = self.rng.choice(names + columns.get(kind, ["Val"]))
        return f"{name}[{self.value(id, scope)}]"

    def edges(self, scope):
        name = f"e{next(self.numbers)}"
        source = f"{name} <- {self.rng.choice(['In', 'Out'])}[u]"
        return source, scope + [(f"{name}.ref", id), (f"{name}.val", int)]

    def value(self, kind, scope, size=2):
        rng = self.rng

        def sub(other=kind):
            return self.value(other, scope, size - 1)

        names = [text for text, each in scope if each is kind]
        if names and rng.random() < (0.6 if kind is id else 0.2):
            return rng.choice(names[-2:])
        if kind is id or size == 0 or rng.random() < 0.3:
            return self.read(kind, scope)
        if len(scope) < 4 and rng.random() < 0.35:
            source, inner = self.edges(scope)
            word = rng.choice(["and", "or"] if kind is bool else ["sum"])
            term = self.value(kind, inner, size - 1)
            guard = f", {self.value(bool, inner, 1)}" * (rng.random() < 0.4)
            return f"({word} [ {term} | {source}{guard} ])"
        if rng.random() < 0.15:
            return f"({sub(bool)} ? {sub()} : {sub()})"
        if kind is not bool:
            return f"({sub()} {rng.choice('+-')} {rng.choice([sub(), '3'])})"
        if rng.random() < 0.3:
            return f"({sub()} {rng.choice(['&&', '||'])} !{sub()})"
        other = rng.choice([int, id])
        return f"({sub(other)} {rng.choice(['<', '>=', '!='])} {sub(other)})"

    def statements(self, scope, remote, depth=0):
        """`remote` has the one operator of each field's remote writes."""
        rng, lines = self.rng, []
        for _ in range(rng.randint(1, 3 - depth)):
            if rng.random() < 0.25:
                kind, name = rng.choice([int, id]), f"t{next(self.numbers)}"
                lines.append(f"let {name} = {self.value(kind, scope)}")
                scope = scope + [(name, kind)]
            form, field = rng.random(), rng.choice(self.fields)
            kind = KINDS[field]
            if depth < 2 and form < 0.2:
                lines.append(f"if ({self.value(bool, scope)})")
                lines += indent(self.statements(scope, remote, depth + 1))
                if rng.random() < 0.4:
                    lines.append("else")
                    lines += indent(self.statements(scope, remote, depth + 1))
            elif depth < 1 and form < 0.35:
                source, inner = self.edges(scope)
                lines.append(f"for ({source})")
                lines += indent(self.statements(inner, remote, depth + 1))
            elif form < 0.6:
                place = f"remote {field}[{self.value(id, scope)}]"
                lines.append(
                    f"{place} {remote[field]} {self.value(kind, scope)}"
                )
            else:
                operator = rng.choice([":=", ":=", *UPDATES[kind]])
                lines.append(f"{field}[u] {operator} {self.value(kind, scope)}")
        return lines

    def step(self):
        remote = {f: self.rng.choice(UPDATES[KINDS[f]]) for f in self.fields}
        body = self.statements([("u", id)], remote)
        return ["for u in V", *indent(body), "end"]

    def kernel(self, last):
        rng = self.rng
        starts = [
            f"{f}[u] := {rng.choice(STARTS[KINDS[f]])}" for f in self.fields
        ]
        lines = ["for u in V", *indent(starts), "end"]
        for _ in range(rng.randint(1, 3)):
            form = rng.random()
            if last and rng.random() < 0.5:
                lines.append(f"stop u where {self.value(bool, [('u', id)])}")
            if form < 0.3:
                loop = rng.choice(FIXED_POINTS).splitlines()
                loop[-1:-1] = indent(self.step()) * (rng.random() < 0.3)
                lines += loop
            elif form < 0.6:
                body = self.step() + self.step() * (rng.random() < 0.4)
                lines += [
                    "do",
                    *indent(body),
                    f"until rounds[{rng.randint(1, 3)}]",
                ]
            else:
                lines += self.step()
        return "\n".join(lines)


def generate(rng, last):
    """Only the `last` kernel of a program may stop vertices."""
    return Writer(rng).kernel(last)


def program(bodies):
    renamed = [
        re.sub(r"\b[ABXFPQ]\b", lambda match: column(k, match[0]), body)
        for k, body in enumerate(bodies)
    ]
    # This step settles the types of the columns.
    first = "Seen[u] := Mark[Link[Perm[u]]] && Val[u] % 2 < Key[u] % 3"
    return "\n".join(["for u in V", f"  {first}", "end", *renamed, ""])


def arguments(sample, enabled):
    return []


def printed(name, value, sample):
    is_vertex = KINDS[name] is id and value is not None
    return sample.ids[value] if is_vertex else value


def column(number, name):
    return f"K{number}{name}"


def table_of(name):
    return "nodes"


def smaller(body):
    lines, found = body.splitlines(), set()
    for first, line in enumerate(lines):
        depth = len(line) - len(line.lstrip())
        last = first + 1
        while last < len(lines) and lines[last].startswith(" " * (depth + 1)):
            last += 1
        inner = [each[2:] for each in lines[first + 1 : last]]
        last += line.strip() in ("do", "for u in V")
        if not line.strip().startswith(("end", "until")):
            found.add("\n".join(lines[:first] + lines[last:]))
        if inner and line.strip() != "for u in V":
            found.add("\n".join(lines[:first] + inner + lines[last:]))
    for match in re.finditer(r"(?:Link|Perm|P|Q)\[([\w.]+)\]", body):
        found.add(body[: match.start()] + match[1] + body[match.end() :])
    return sorted(found, key=lambda text: (len(text), text))
