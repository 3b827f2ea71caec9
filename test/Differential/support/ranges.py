"""What loops and reductions iterate over."""

from expressions import element
from syntax import COLLECTIONS, Invalid


def row_of(frame, node, field, iterator):
    graph = frame.graph
    if field in ("UpNbrs", "DownNbrs"):
        levels, ahead, behind = frame[iterator, "levels"]
        row, step = (ahead, 1) if field == "DownNbrs" else (behind, -1)
        wanted = levels[node] + step
        return [(m, e) for m, e in row[node] if levels.get(m) == wanted]
    return (graph.into if field.startswith("In") else graph.out)[node]


class Ranges:
    def items(self, scope, source, field, other, ordered):
        """The iterator's type, and how to get the pairs (item, edge)."""
        if field[0] == "..":
            ends = [self.typed(end, scope, "Int") for end in (source, field[1])]
            return ["Int"], lambda frame: [
                (i, None) for i in range(*(end(frame) for end in ends))
            ]
        kind, subject = self.expression(source, scope)
        if kind[0] == "Map" and field == "Keys":
            return [kind[1]], lambda frame: [
                (key, None) for key in sorted(subject(frame).look())
            ]
        if kind == "Graph" and field == "Nodes":
            return ["Node"], lambda f: [(n, None) for n in f.graph.nodes]
        if kind == "Graph" and field == "Edges":
            return ["Edge"], lambda frame: [
                (e, None) for row in frame.graph.out for _, e in row
            ]
        if kind in COLLECTIONS and field == "Items":
            return ["Node"], lambda frame: [
                (n, None) for n in subject(frame).look(ordered)
            ]
        if kind != "Node" or source[0] != "name":
            raise Invalid(f"{kind} has no {field}")
        levelled = scope[source[1]] == ["Node", "in levels"]
        if field.startswith(("Up", "Down")) and not levelled:
            raise Invalid("there are no levels here")

        def row(frame):
            return row_of(frame, element(subject(frame)), field, source[1])

        if field == "CommonNbrs":
            other = self.typed(other, scope, "Node")
            return ["Node"], lambda frame: [
                (m, e)
                for m, e in row(frame)
                if (element(other(frame)), m) in frame.graph.pairs
            ]
        if field in ("OutEdges", "InEdges"):
            return ["Edge"], lambda frame: [(e, None) for _, e in row(frame)]
        if not field.endswith("Nbrs"):
            raise Invalid(f"a node has no {field}")
        return ["Node", "by edge"], row

    def iterate(self, scope, loop, ordered):
        """The body's scope, and a function that runs a body for each item."""
        name, source, flipped, field, other, test = loop
        if name in scope:
            raise Invalid(f"{name} is declared twice")
        kind, items = self.items(scope, source, field, other, ordered)
        inner = {**scope, name: kind}
        test = self.typed(test or ("name", "True"), inner, "Bool")

        def each(frame, parallel, body):
            def visit(pair):
                frame[name], frame[name, "edge"] = pair
                if test(frame):
                    body()

            pairs = items(frame)[:: -1 if flipped else 1]
            frame.memory.run_loop(name, parallel, pairs, visit)

        return inner, each
