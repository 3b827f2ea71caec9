# RUN: %python %s
"""Talks to the language servers as an editor does."""
import json
import subprocess


class Session:
    def __init__(self, tool, name, text):
        pipe = subprocess.PIPE
        self.server = subprocess.Popen([tool], stdin=pipe, stdout=pipe)
        self.file = {"uri": f"file:///project/{name}"}
        start = {"processId": 1, "rootPath": "/", "capabilities": {}}
        assert self.ask("initialize", start)["capabilities"]["hoverProvider"]
        item = {**self.file, "languageId": "", "version": 1, "text": text}
        self.diagnostics = self.tell("didOpen", textDocument=item)

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        header = b"Content-Length: %d\r\n\r\n" % len(body)
        self.server.stdin.write(header + body)
        self.server.stdin.flush()

    def receive(self):
        size = int(self.server.stdout.readline().split(b":")[1])
        self.server.stdout.readline()
        return json.loads(self.server.stdout.read(size))

    def ask(self, method, params):
        self.send(id=1, method=method, params=params)
        return self.receive()["result"]

    def tell(self, what, **params):
        self.send(method=f"textDocument/{what}", params=params)
        return self.receive()["params"]["diagnostics"]

    def change(self, text):
        file = {**self.file, "version": 2}
        changes = [{"text": text}]
        return self.tell("didChange", textDocument=file, contentChanges=changes)

    def at(self, what, line, character):
        position = {"line": line, "character": character}
        params = {"textDocument": self.file, "position": position}
        return self.ask(f"textDocument/{what}", params)

    def hover(self, line, character):
        found = self.at("hover", line, character)
        return found and found["contents"]["value"].strip("`")

    def definition(self, line, character):
        return [span(place) for place in self.at("definition", line, character)]

    def end(self):
        assert self.tell("didClose", textDocument=self.file) == []
        self.ask("shutdown", None)
        self.send(method="exit")
        assert self.server.wait(timeout=60) == 0


def span(place):
    start, end = place["range"]["start"], place["range"]["end"]
    return start["line"], start["character"], end["character"]


text = """Local twice(x: Int; y: Int) { y = 2 * x; }
Procedure p(G: Graph, age: N_P<Int>) {
  Foreach (n: G.Nodes) twice(n.Degree(); n.age);
  /* \U0001f600é */ Int age2 = agee;
  Int age2;
}"""
gm = Session("gm-lsp", "a.gm", text)
unknown, again = gm.diagnostics
assert span(unknown) == (3, 23, 27) and unknown["severity"] == 1
assert unknown["message"].startswith("unknown name 'agee'")
assert span(again["relatedInformation"][0]["location"]) == (3, 16, 20)
assert gm.hover(2, 29) == "n: Node(G)"
assert gm.hover(2, 44) == "age: Node_Prop<Int>(G)"
assert gm.hover(2, 24) == "Local twice(x: Int; y: Int)"
assert gm.hover(2, 33) == "Degree gives Int"
assert gm.hover(2, 3) is None and gm.hover(99, 0) is None
assert gm.definition(2, 44) == [(1, 22, 25)]
assert gm.definition(2, 24) == [(0, 6, 11)]
assert gm.definition(2, 33) == []
assert gm.change("Procedure p() {}") == []
# What is being typed is cut short anywhere.
for size in range(len(text)):
    gm.change(text[:size])
gm.end()

text = """Import kcore;
Procedure f(G: Graph; core: N_P<Int>(G)) {
  Graph U = G.Undirected();
  kcore(G; core);
  Vect<Int>[2] v;
  For (i: 0 .. 2) { v[i] = U.NumEdges(); Break; }
}"""
gm = Session("gm-lsp", "b.gm", text)
assert gm.diagnostics == []
assert "Core numbers, by peeling." in gm.hover(3, 3)
assert gm.at("definition", 3, 3)[0]["uri"].endswith("algorithms/kcore.gm")
assert "Vect<Int>" in gm.hover(5, 20) and gm.definition(5, 27) == [(2, 8, 9)]
for size in range(len(text)):
    gm.change(text[:size])
gm.end()

text = """for u in V
  let up = Parent[u]
  Far[u] := (Parent[up], limit)
end"""
palgol = Session("gm-lsp", "a.palgol", text)
assert palgol.diagnostics == []
assert palgol.hover(2, 2) == "output field Far: (vertex, number)"
assert palgol.hover(2, 14) == "input field Parent: vertex"
assert palgol.hover(2, 26) == "parameter limit: number"
assert palgol.definition(2, 20) == [(1, 6, 8)]
(error,) = palgol.change(text.replace("Parent[up]", "Parent[1]"))
assert span(error) == (2, 20, 21) and "must be 'vertex'" in error["message"]
for size in range(len(text)):
    palgol.change(text[:size])
palgol.end()

text = """func.func @f(%g: !graph.graph) -> i64 {
  %n = graph.num_nodes %g
  return %n : i64
}"""
mlir = Session("gm-mlir-lsp", "a.mlir", text)
assert mlir.diagnostics == []
assert "graph.num_nodes" in mlir.hover(1, 10)
assert mlir.definition(2, 10) == [(1, 2, 4)]
errors = mlir.change(text.replace("nodes", "knots"))
assert "graph.num_knots" in errors[0]["message"]
mlir.end()
