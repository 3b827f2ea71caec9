"""Random kernels that follow no pattern.

An outermost parallel loop first gives each variable a role, and its body keeps
to the roles. That makes races rare; the evaluator rejects those that remain.
"""

import dataclasses
import itertools

from kernel import OUTPUTS

STARTS = {
    "Int": ["G.val", "G.key", "G.OutDegree()", "3"],
    "Long": ["G.key * (Long) 100000", "G.val - 9", "0"],
    "Double": ["G.val * 0.25", "G.key - 7.5"],
    "Bool": ["G.mark", "G.val > 14", "G == root", "False"],
    "Node": ["G.link", "G.perm", "G"],
}
COLUMNS = {"Int": ["val", "key"], "Bool": ["mark"], "Node": ["link", "perm"]}
REDUCTIONS = {
    "Int": ["+=", "min=", "max="],
    "Long": ["+=", "min=", "max="],
    "Double": ["+=", "min=", "max="],
    "Bool": ["|=", "&="],
    "Node": ["min=", "max="],
}
PROPERTIES = {n: t[4:-1] for n, t in OUTPUTS.items() if t.startswith("N_P")}
VARIABLES = {n: t for n, t in OUTPUTS.items() if t in REDUCTIONS}


@dataclasses.dataclass(frozen=True)
class Context:
    nodes: tuple = ("root",)
    edges: tuple = ()
    values: tuple = ()  # (name, type) of the locals that may be read.
    private: tuple = ()  # Those of them that may be assigned.
    owner: str = ""  # The outermost parallel loop's iterator.
    exclusive: bool = True  # Not in a second, inner parallel loop.
    roles: dict = dataclasses.field(default_factory=dict)
    loops: int = 0  # Neighbour loops that enclose this.
    depth: int = 0

    def but(self, **changes):
        return dataclasses.replace(self, **changes)

    def role(self, name):
        return self.roles.get(name, "read")


class Expressions:
    def __init__(self, rng):
        self.rng = rng
        self.numbers = itertools.count()
        # Few variables, so that statements depend on one another.
        self.properties = dict(rng.sample(sorted(PROPERTIES.items()), 4))
        self.variables = dict(rng.sample(sorted(VARIABLES.items()), 2))

    def pick(self, *choices):
        choice = self.rng.choice(choices)
        return choice() if callable(choice) else choice

    def chance(self, probability):
        return self.rng.random() < probability

    def fresh(self, stem):
        return f"{stem}{next(self.numbers)}"

    def near(self, c):
        """Mostly the innermost node."""
        return self.pick(c.nodes[-1], c.nodes[-1], *c.nodes[-3:])

    def node(self, c):
        node = self.near(c)
        while self.chance(0.2):
            node = self.load(c, "Node", node)
        return node

    def load(self, c, kind, node):
        visible = ("read", "defer") + ("own",) * (node == c.owner)
        names = [
            name
            for name, each in self.properties.items()
            if each == kind and c.role(name) in visible
        ]
        names = 3 * names + COLUMNS.get(kind, [])
        return f"{node}.{self.pick(*names or COLUMNS['Int'])}"

    def leaf(self, c, kind):
        names = [name for name, each in c.values if each == kind]
        names += [
            name
            for name, each in self.variables.items()
            if each == kind and c.role(name) == "read"
        ]
        if names and self.chance(0.3):
            return self.pick(*names)
        if kind == "Int" and c.edges and self.chance(0.4):
            columns = ["len", "tilt"] + ["w"] * (c.role("w") == "read")
            return f"{self.pick(*c.edges)}.{self.pick(*columns)}"
        return self.load(c, kind, self.node(c))

    def neighbours(self, c):
        """A loop's header, its iterator, and the context of its body."""
        name = self.fresh("m")
        field = self.pick("Nbrs", "Nbrs", "InNbrs")
        source = f"{self.near(c)}.{field}"
        if not c.owner and c.loops == 0 and len(c.nodes) == 1:
            source = self.pick(source, "G.Nodes", "G.Nodes")
        inner = c.but(nodes=(*c.nodes, name), loops=c.loops + 1)
        if c.owner and c.loops == 0 and self.chance(0.05):
            source, inner = "G.Nodes", inner.but(nodes=(name,), loops=2)
        return f"({name}: {source}){self.filter(inner)}", name, inner

    def filter(self, c):
        return f"({self.value(c, 'Bool', 1)})" if self.chance(0.35) else ""

    def fold(self, c, kind, size):
        header, _, inner = self.neighbours(c)
        if kind == "Int" and self.chance(0.3):
            return f"Count{header}"
        word = self.pick("Exist", "All") if kind == "Bool" else "Sum"
        term = self.value(inner, kind, size - 1)
        if kind != "Bool" and self.chance(0.4):
            # The extreme of nothing is infinite, which only a sum can take.
            word, test = self.pick(("Min", "< 40"), ("Max", "> -40"))
            extreme = f"{word}{header}{{{term}}}"
            if self.chance(0.3):
                return f"({extreme} + 1)"
            return f"(({extreme} {test}) ? {extreme} : 1)"
        return f"{word}{header}{{{term}}}"

    def value(self, c, kind, size=2):
        def sub(other=kind):
            return self.value(c, other, size - 1)

        if kind == "Node" and self.chance(0.7):
            return self.node(c)
        if size <= 0 or self.chance(0.25):
            return self.leaf(c, kind)
        if kind != "Node" and c.loops < 2 and self.chance(0.3 - c.loops / 5):
            return self.fold(c, kind, size)
        if self.chance(0.1):
            return f"({sub('Bool')} ? {sub()} : {sub()})"
        return getattr(self, kind.lower() + "_value")(c, sub)

    def int_value(self, c, sub):
        return self.pick(
            lambda: f"({sub()} {self.pick('+', '-', '+')} {sub()})",
            lambda: f"({sub()} {self.pick(*'+*/%')} {self.rng.randint(1, 7)})",
            lambda: f"({sub()} / {self.node(c)}.key)",
            lambda: self.pick("( |{}| )", "Abs({})").format(sub()),
            lambda: f"({sub('Bool')} ? {self.pick(*'+-')}INF : {sub()})",
            lambda: "(({0}.val > 0) ? 60 / {0}.val : 1)".format(self.near(c)),
            lambda: f"{self.node(c)}.{self.pick('OutDegree', 'InDegree')}()",
            lambda: f"clamp({sub()}{self.pick(', limit * 5', '')})",
            lambda: f"around(G, {self.node(c)}, val)",
            lambda: f"((Int) {sub('Double')})",
            lambda: self.pick("limit", "G.NumNodes()", "G.NumEdges()"),
        )

    def long_value(self, c, sub):
        return self.pick(
            lambda: f"({sub()} {self.pick('+', '-')} {sub()})",
            lambda: f"((Long) {sub('Int')} * 1000003)",
            lambda: f"({sub()} % 1009)",
            lambda: sub("Int"),
        )

    def double_value(self, c, sub):
        return self.pick(
            lambda: f"({sub()} {self.pick('+', '-')} {sub()})",
            lambda: f"({sub('Int')} * 0.5)",
            lambda: f"({sub()} / {self.pick('2.0', '4.0')})",
        )

    def bool_value(self, c, sub):
        order = self.pick("<", "<=", ">", ">=", "==", "!=")
        kind = self.pick("Int", "Int", "Long", "Double", "Node")
        return self.pick(
            lambda: f"({sub(kind)} {order} {sub(kind)})",
            lambda: f"({sub('Int')} {order} {self.rng.randint(0, 15)})",
            lambda: f"({sub()} {self.pick('&&', '||', '!=')} {sub()})",
            lambda: f"(!{sub()})",
            lambda: f"{self.node(c)}.HasEdgeTo({self.node(c)})",
            lambda: "({0}.opt != NIL && {0}.opt.mark)".format(self.near(c)),
        )

    def node_value(self, c, sub):
        return self.pick(
            lambda: f"grandparent(G, {sub()}, link)",
            lambda: f"first_marked(G, {sub()}, mark)",
            lambda: "(({0}.opt == NIL) ? {0} : {0}.opt)".format(self.near(c)),
        )

    def bounded(self, c, kind):
        """A value that repeated assignment does not blow up."""
        value = self.value(c, kind)
        wraps = kind in ("Int", "Long") and self.chance(0.5)
        return f"({value} % 101)" if wraps else value


class Statements(Expressions):
    def kernel(self):
        body = self.block(Context(), self.rng.randint(2, 4))
        starts = [
            f"G.{name} = {self.pick(*STARTS[kind])};"
            for name, kind in self.properties.items()
        ]
        for name, kind in self.variables.items():
            start = "root" if kind == "Node" else self.leaf(Context(), kind)
            starts.append(f"{name} = {start};")
        # Properties that are not outputs may be dropped, swapped or packed.
        private = [
            f"{OUTPUTS[name]} {name};"
            for name in list(self.properties)[1:]
            if self.chance(0.25)
        ]
        return "\n".join([*private, *starts, body])

    def block(self, c, count=None):
        c, lines = c.but(depth=c.depth + 1), []
        for _ in range(count or self.pick(1, 1, 2, 2, 3)):
            if self.chance(0.2):
                line, c = self.local(c)
                lines.append(line)
            lines.append(self.statement(c))
        return "\n".join(lines)

    def local(self, c):
        kind = self.pick("Node", "Node", *REDUCTIONS)
        name = self.fresh("v")
        line = f"{kind} {name} = {self.value(c, kind)};"
        if kind == "Node":
            return line, c.but(nodes=(*c.nodes, name))
        both = ((name, kind),)
        return line, c.but(values=c.values + both, private=c.private + both)

    def statement(self, c):
        if c.depth > 4:
            return self.write(c)
        choices = [self.write, self.write, self.branch]
        if c.loops < 2:
            choices += [self.neighbour_loop] * (2 - c.loops)
        if c.depth > 1 and c.loops == 0 and self.chance(0.3):
            choices.append(self.rng.choice([self.rounds, self.counted]))
        if not c.owner and c.loops == 0 and c.depth < 3:
            choices += [self.parallel_loop] * 7 + [self.group] * 2
            choices += [self.rounds, self.traversal, self.sweep, self.call]
            choices += [self.counted]
        return self.rng.choice(choices)(c)

    def write(self, c):
        options = []
        for name, kind in c.private:
            options.append((f"{name} = ", kind, ""))
        for name, kind in {**self.properties, **self.variables}.items():
            role = c.role(name)
            place = f"{self.node(c)}.{name}" if name in PROPERTIES else name
            if not c.owner:
                options.append((f"{place} = ", kind, ""))
            elif role in REDUCTIONS[kind]:
                bound = self.pick("", f" @ {c.owner}")
                options += [(f"{place} {role} ", kind, bound)] * 2
            elif role == "own" and c.exclusive:
                options.append((f"{c.owner}.{name} = ", kind, ""))
            elif role == "scatter" and c.exclusive:
                options.append((f"{c.owner}.perm.{name} = ", kind, ""))
            elif role == "defer" and c.loops == 0:
                options.append((f"{c.owner}.{name} <= ", kind, f" @ {c.owner}"))
        if "pair" in c.roles and self.chance(0.5):
            return self.payload(c)
        if c.role("w") == "own" and len(c.edges) == 1 and self.chance(0.5):
            options = [(f"{c.edges[0]}.w = ", "Int", "")]
        if not options:
            return f"Int {self.fresh('v')} = {self.value(c, 'Int')};"
        start, kind, bound = self.rng.choice(options)
        return f"{start}{self.bounded(c, kind)}{bound};"

    def payload(self, c):
        """The node that decides the value also decides the payload."""
        first, second, operator = c.roles["pair"]
        kinds = {**self.properties, **self.variables}
        at = f"{self.node(c)}." * (first in PROPERTIES)
        source = self.near(c)
        extra = self.load(c, kinds[second], source)
        extra = self.pick(extra, source) if kinds[second] == "Node" else extra
        return (
            f"<{at}{first}; {at}{second}> {operator} "
            f"<({source}.key - 9); {extra}>;"
        )

    def assign_roles(self):
        roles = {"w": self.pick("read", "own")}
        for name, kind in self.properties.items():
            reduction = self.pick(*REDUCTIONS[kind])
            roles[name] = self.pick(
                *["read", "own", reduction] * 3, "defer", "defer", "scatter"
            )
        for name, kind in self.variables.items():
            roles[name] = self.pick("read", *REDUCTIONS[kind])
        table = self.pick(self.properties, self.properties, self.variables)
        first, second = self.rng.sample(sorted(table), 2)
        if table[first] in ("Int", "Long", "Double") and self.chance(0.35):
            roles["pair"] = (first, second, self.pick("min=", "max="))
            roles[first] = roles[second] = "paired"
        return roles

    def parallel(self, c, name):
        return c.but(
            nodes=(*c.nodes, name),
            owner=name,
            private=(),
            roles=self.assign_roles(),
        )

    def parallel_loop(self, c):
        name = self.fresh("n")
        inner = self.parallel(c, name)
        header = f"Foreach ({name}: G.Nodes){self.filter(inner)}"
        return f"{header} {{\n{self.block(inner)}\n}}"

    def neighbour_loop(self, c):
        header, name, inner = self.neighbours(c)
        word = self.pick("For", "Foreach", "Foreach") if c.owner else "For"
        lines = []
        if "G.Nodes" not in header and self.chance(0.4):
            edge = self.fresh("e")
            lines.append(f"Edge {edge} = {name}.ToEdge();")
            inner = inner.but(edges=(*c.edges, edge))
        if word == "Foreach":
            inner = inner.but(exclusive=False, private=())
            if c.private and self.chance(0.7):
                total, kind = self.rng.choice(c.private)
                others = tuple(v for v in c.values if v[0] != total)
                inner = inner.but(values=others)
                operator = self.pick(*REDUCTIONS[kind])
                value = self.value(inner, kind)
                lines.append(f"{total} {operator} {value} @ {name};")
        lines.append(self.block(inner))
        return f"{word} {header} {{\n" + "\n".join(lines) + "\n}"

    def branch(self, c):
        text = f"If ({self.value(c, 'Bool')}) {{\n{self.block(c, 1)}\n}}"
        return text + f" Else {{\n{self.block(c, 1)}\n}}" * self.chance(0.4)

    def rounds(self, c):
        name = self.fresh("k")
        inner = c.but(values=(*c.values, (name, "Int")))
        test = f"{name} < {self.pick('limit', '2')}"
        if self.chance(0.3):
            test += f" && {self.value(c, 'Bool')}"
        body = f"{{\n{self.block(inner)}\n{name} = {name} + 1;\n}}"
        loop = self.pick(f"While ({test}) {body}", f"Do {body} While ({test});")
        return f"Int {name} = 0;\n{loop}"

    def counted(self, c):
        name = self.fresh("k")
        inner = c.but(values=(*c.values, (name, "Int")))
        jump = self.pick("Break", "Continue")
        parts = [self.block(inner, 1), self.block(inner, 1)]
        parts.insert(1, f"If ({self.value(inner, 'Bool')}) {{\n{jump};\n}}")
        header = f"For ({name}: {self.pick(0, 1)} .. {self.pick('limit', 3)})"
        return "\n".join([header + " {", *parts, "}"])

    def group(self, c):
        name, kind = self.rng.choice(sorted(self.properties.items()))
        one = self.load(c, kind, "G")
        if kind in ("Int", "Long"):
            one = self.pick(one, f"({one} + {self.load(c, 'Int', 'G')})", "0")
        if kind == "Bool":
            one = self.pick(one, f"(!{one})", "False", "True")
        return f"G.{name} = {one};"

    def sweep(self, c):
        name = self.fresh("n")
        inner = c.but(nodes=(*c.nodes, name), depth=3)
        header = f"For ({name}: G.Nodes){self.filter(inner)}"
        return f"{header} {{\n{self.block(inner)}\n}}"

    def call(self, c):
        names = [n for n, kind in self.properties.items() if kind == "Int"]
        if not names:
            return self.write(c)
        name = self.pick(*names)
        return self.pick(
            f"blur(G, {name});",
            f"root.{name} = (Int) (total(G, {name}) % 50);",
            f"Int low;\nInt high;\ndivide(root.key; high, low);\n"
            f"root.{name} = high - low;".replace(
                "low", self.fresh("low")
            ).replace("high", self.fresh("high")),
        )

    def traversal(self, c):
        name = self.fresh("n")
        words = self.pick(("InBFS", "InReverse"), ("InDFS", "InPost"))
        inner = c.but(nodes=(*c.nodes, name), depth=3)
        if words[0] == "InBFS":
            inner = self.parallel(c, name).but(depth=2)
            inner.roles.update(
                (key, "read")
                for key, role in inner.roles.items()
                if role == "defer"
            )
        source = self.pick("G", "G", "G^")
        navigator = f"[{name}.val > 2]" * self.chance(0.3)
        text = f"{words[0]} ({name}: {source}.Nodes From {self.node(c)})"
        text += f"{self.filter(inner)}{navigator} {{\n{self.block(inner)}\n}}"
        return text + f" {words[1]} {{\n{self.block(inner)}\n}}" * self.chance(
            0.4
        )


def freeform(rng):
    return Statements(rng).kernel()
