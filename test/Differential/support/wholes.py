"""Random kernels with derived graphs, vectors, tables and the keys of maps."""

from freeform import Statements

VECTOR = "Vect<Long>[3]"


class Wholes(Statements):
    def statement(self, c):
        if c.depth > 2 or c.owner or c.loops or self.chance(0.4):
            return super().statement(c)
        kinds = [self.derivation] * 4 + [self.vectors] * 2
        return self.rng.choice([*kinds, self.table, self.keys])(c)

    def each(self, c):
        """The header of a parallel loop, and the context of its body."""
        name = self.fresh("n")
        inner = c.but(nodes=(*c.nodes, name), owner=name, private=())
        inner = inner.but(roles=dict.fromkeys(["a", "c", "w"], "written"))
        return f"Foreach ({name}: G.Nodes){self.filter(inner)} {{", inner

    def derivation(self, c):
        header, inner = self.each(c)
        n, kept, label = inner.owner, *map(self.fresh, ("kept", "label"))
        cut, at, by = map(self.fresh, ("cut", "at", "by"))
        first = self.pick(
            f"Filter({kept})",
            f"Filter({cut})",
            f"Filter({kept}, {cut})",
            f"Contract({label})",
            f"Contract({label})",
            "Simple()",
            "Undirected()",
        )
        second = self.pick("", "", ".Simple()", ".Undirected()")
        steps = self.rng.sample(["pull", "push", "close", "flood"], 2)
        down, up = self.pick("+=", "max="), self.pick("=", "+=", "min=")
        lines = [
            f"N_P<Bool> {kept};\nN_P<Node> {label};\nE_P<Bool> {cut};",
            header,
            f"{n}.{kept} = {n}.val > 3 || {self.value(inner, 'Bool')};",
            f"{n}.{label} = {self.value(inner, 'Node')};",
            "}",
            f"G.{cut} = G.len % 3 > 0;",
            # Where two graphs are in sight, each type has to name its own.
            f"If (limit >= 0) {{\nGraph H = G.{first}{second};",
            f"N_P<Int>(H) {at};\nE_P<Int>(H) {by};",
            f"H.{at} {down} G.{self.pick('val', 'key')};",
            f"H.{by} {down} G.tilt;" * self.chance(0.7),
            *(f"{step}(H, {at}, {by});" for step in steps),
            f"G.a {up} H.{at};",
            f"G.w {up} H.{by};" * self.chance(0.7),
            "}",
        ]
        return "\n".join(filter(None, lines))

    def vectors(self, c):
        old, new, total = map(self.fresh, ("old", "new", "sum"))
        lines = [f"N_P<{VECTOR}> {old};\nN_P<{VECTOR}> {new};"]
        header, inner = self.each(c)
        lane = self.fresh("k")
        lines += [
            f"{VECTOR} {total};\n{header}\nFor ({lane}: 0 .. 3) {{",
            f"{inner.owner}.{old}[{lane}] = "
            f"{self.value(inner, 'Int')} % 50 + {lane};\n}}\n}}",
        ]
        header, inner = self.each(c)
        loop, _, deep = self.neighbours(inner)
        term = self.pick("{} + {}", "{} * 2 - {}", "{} / 3").format(
            f"{self.node(deep)}.{old}", f"{self.node(deep)}.{old}"
        )
        target = self.pick(f"{self.node(deep)}.{new}", f"{inner.owner}.{new}")
        update = self.pick(
            f"{target} {self.pick('+=', '+=', 'min=', 'max=')} {term};",
            f"{target}[{self.node(deep)}.key % 3] += {inner.owner}.{old}[1];",
            f"{total} += {term};",
        )
        lines += [header, f"Foreach {loop} {{", update, "}\n}"]
        header, inner = self.each(c)
        n = inner.owner
        product = f"{self.node(inner)}.{new} * ({n}.{old} + {total})"
        return "\n".join([*lines, header, f"{n}.c = {product};", "}"])

    def table(self, c):
        header, inner = self.each(c)
        loop, _, deep = self.neighbours(inner)
        row = f"rows.Add({self.node(deep)}, {self.value(deep, 'Int')});"
        last = f"rows.Add({self.node(c)}, limit);"
        return "\n".join([header, f"Foreach {loop} {{", row, "}\n}", last])

    def keys(self, c):
        header, inner = self.each(c)
        counts, key = self.fresh("counts"), self.fresh("m")
        return "\n".join([
            f"Map<Node, Int> {counts};",
            header,
            f"{counts}[{self.node(inner)}] += {inner.owner}.val;",
            "}",
            f"{self.pick('For', 'Foreach')} ({key}: {counts}.Keys) {{",
            f"{key}.a += {counts}[{key}];",
            "}",
        ])


def generate(rng):
    return Wholes(rng).kernel()
