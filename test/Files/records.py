# RUN: %python %s %t
"""JSON Lines and GraphML, as pandas, NetworkX and igraph write them."""
import gzip
import json
import random

import igraph
import networkx
import pandas
from files import convert, enter_scratch, refused, refused_quickly, save
from gmtest import execute

enter_scratch()
random.seed(1)
names = [f"é <{n}> \"&" for n in range(40)]
rows = [
    [random.choice(names), random.choice(names), n + 0.5] for n in range(3000)
]
expected = [["source", "target", "km"]] + [
    [a, b, str(km)]
    for a, b, km in sorted(rows, key=lambda r: (r[0].encode(), r[1].encode()))
]
frame = pandas.DataFrame(rows, columns=["from", "to", "km"])
frame[["to", "km", "from"]].to_json("g.jsonl", orient="records", lines=True)
text = open("g.jsonl").read()
save("g.json.gz", gzip.compress(text.replace("\n", "\r\n\r\n").encode()))
for number in range(3):
    piece = text.splitlines(True)[1000 * number :][:1000]
    save(f"parts/{number}.json", "".join(piece))
graph = networkx.MultiDiGraph()
graph.add_weighted_edges_from(rows, weight="km")
networkx.write_graphml(graph, "g.graphml")
xml = open("g.graphml").read()
save("line.xml.gz", gzip.compress(xml.replace("\n", "").encode()))
networkx.write_graphml(graph, "wide.graphml", encoding="utf-16")
networkx.write_graphml(graph, "latin.graphml", encoding="iso-8859-1")
for name in "g.jsonl g.json.gz parts g.graphml line.xml.gz".split():
    for ranks in 1, 3:
        assert convert(name, "--threads", 2, ranks=ranks) == expected, name
for name in "wide.graphml", "latin.graphml":
    assert convert(name) == expected, name

# A key may be absent or late, an id keeps its digits, and a list stays JSON.
late = {"source": 2**64 + 1, "target": 7.0, "tags": [1, {"a": None}, "b"]}
save("late.jsonl", '{"source": 1, "target": 2}\n' * 600 + json.dumps(late))
found = convert("late.jsonl")
assert found[1] == ["1", "2", ""]
assert found[-1] == [str(2**64 + 1), "7", json.dumps(late["tags"])], found[-1]

odd = [{"from": 'NaN"', "to": 1, "w": float(w)} for w in ("nan", "-inf", "2")]
save("python.jsonl", "\n".join(map(json.dumps, odd)))
found = convert("python.jsonl")[1:]
assert found == [['NaN"', "1", w] for w in ("", "-inf", "2")], found

for line, wanted in (
    ('{"from": "a", "to": "b", "km": 1', "cut short"),
    ('["a", "b"]', "expected an object"),
    ('{"from": "a", "to": null}', "(to): expected a node's id"),
    ('{"from": "a", "to": ["b", "c"]}', "list"),
    ('{"from": "a", "to": "b", "to": "c"}', "twice"),
):
    refused(save("bad.jsonl", text + line), "bad.jsonl:3001:", wanted, ranks=2)
save("parts/3.json", '{"u": 1, "v": 2}\n')
refused("parts", "parts/3.json", "parts/0.json", "disagree")
save("whole.json", json.dumps(networkx.node_link_data(graph)))
refused("whole.json", "no format")
refused_quickly(save("deep.jsonl", '{"a": ' + "[" * 10**6), "64 deep")
refused_quickly(save("long.jsonl", '{"a": "' + "x" * 2**25), "16 MiB")
keys = "".join(f'{{"k{n}": 1}}\n' for n in range(10**5))
refused_quickly(save("keys.jsonl", keys), "65536")

# Direction, defaults, nodes without edges, and graphs inside nodes.
save("small.graphml", """<?xml version="1.0"?>
<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns">
<g:key id="w" for="edge" attr.name="weight" attr.type="double">
  <g:default>1.5</g:default></g:key>
<g:key id="c" for="node" attr.name="code" attr.type="string"/>
<g:key id="y" for="node" yfiles.type="nodegraphics"/>
<g:graph edgedefault="undirected">
  <g:node id="a"><g:data key="c">007</g:data><g:data key="y"><node/></g:data>
    <g:graph edgedefault="directed"><g:node id="inner"/>
      <g:edge source="inner" target="b"/></g:graph></g:node>
  <g:node id="b"/><g:node id="alone"/>
  <g:edge source="a" target="b"><g:data key="w">
    2 </g:data></g:edge>
  <g:edge source="b" target="inner" directed="true"/>
</g:graph></g:graphml>""")
assert convert("small.graphml", "--nodes-output", "n.csv")[1:] == [
    ["a", "b", "2"], ["b", "a", "2"], ["b", "inner", "1.5"],
    ["inner", "b", "1.5"],
]
assert open("n.csv").read() == "node,code\na,007\nalone,\nb,\ninner,\n"
igraph.Graph.Famous("Zachary").write_graphml("club.graphml")
report = execute(["gm-graph", "info", "club.graphml", "--json"]).stdout
facts = [json.loads(report)[key] for key in ("nodes", "edges", "undirected")]
assert facts == [34, 156, True]

for damaged, fault in (
    (xml[:-20], "cut short"), (xml[: len(xml) // 2], "cut short"),
    (xml.replace("</edge>", "", 1), "damaged"),
    ('<graphml a="' + "x" * 200000 + "<", "damaged"),
):
    for ranks in 1, 3:
        refused(save("x.graphml", damaged), "x.graphml:", fault, ranks=ranks)
START = "<graphml><graph>"
for body, wanted in (
    ('<edge source="a"/>', "'target' is missing"),
    ('<node id="a"><data key="k"/></node>', "no key"),
    ("<hyperedge/>", "hyperedge"),
    ("</graph><graph>", "second graph"),
):
    refused(save("bad.graphml", START + body + "</graph></graphml>"), wanted)
laughs = '<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml/>'
refused_quickly(save("entity.graphml", laughs), "entity")
refused_quickly(save("deep.graphml", START + "<a>" * 10**6), "256 deep")
tag = START + '<node id="' + "x" * 2**25
refused_quickly(save("tag.graphml", tag), "16 MiB")
value = '<graphml><key id="k"><default>' + "x" * 2**25
refused_quickly(save("value.graphml", value), "16 MiB")
