# RUN: %python %s %src/editors/vscode
"""Applies the grammars' patterns as an editor does: leftmost, then first."""
import json
import re
import sys
from pathlib import Path

root = Path(sys.argv[1])
package = json.loads((root / "package.json").read_text())["contributes"]
for language in package["languages"]:
    configuration = root / language["configuration"]
    assert json.loads(configuration.read_text())["comments"]


def colour(language, line):
    (entry,) = [g for g in package["grammars"] if g["language"] == language]
    grammar = json.loads((root / entry["path"]).read_text())
    assert grammar["scopeName"] == entry["scopeName"]
    rules = grammar["patterns"]
    pattern = "|".join(
        f"({rule.get('match') or rule['begin'] + '.*?' + rule['end']})"
        for rule in rules
    )
    matches = re.finditer(pattern, line)
    return {m[0]: rules[m.lastindex - 1]["name"] for m in matches}


assert colour(
    "greenmarl",
    'Foreach (n: G.Nodes) { N_P<Int> count; x min= max(m: n.inNbrs){1e3}; }'
    ' /* If */ f("// \\" For", NIL) // Do',
) == {
    "Foreach": "keyword.control",
    "Nodes": "support.variable.range",
    "inNbrs": "support.variable.range",
    "N_P": "storage.type",
    "Int": "storage.type",
    "<": "keyword.operator",
    ">": "keyword.operator",
    "min=": "keyword.operator",
    "max": "keyword.other.reduction",
    "1e3": "constant.numeric",
    "/* If */": "comment.block",
    "f": "entity.name.function",
    '"// \\" For"': "string.quoted.double",
    "NIL": "constant.language",
    "// Do": "comment.line.double-slash",
}
line = "remote Index[e.ref] <?= fst inf until fix[Id] ending"
assert colour("palgol", line) == {
    "remote": "storage.modifier",
    "Index": "variable.other.property",
    "ref": "support.variable",
    "Id": "support.variable",
    "<?=": "keyword.operator",
    "fst": "support.function",
    "inf": "constant.language",
    "until": "keyword.control",
    "fix": "keyword.control",
}
