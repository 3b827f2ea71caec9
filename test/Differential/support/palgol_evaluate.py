"""An interpreter for the Palgol that `palgol.py` writes.

A step reads the fields as they were, and writes a copy: local writes first,
then remote ones. A vertex is its position, and `inf` is Python's.
"""

import math
import operator as operators
import re

from memory import Undefined
from syntax import Invalid, Parser

TOKEN = re.compile(r"[<>]\?=|<-|\d+\.\d+|\w+|&&|\|\||[-+&|<>=!:]=|\S")
FIELDS = {"A": 0, "B": 0, "X": 0.0, "F": False, "P": None, "Q": None}
COLUMNS = ("Val", "Key", "Mark", "Link", "Perm")
CONSTANTS = {"true": True, "false": False, "inf": math.inf}
FOLDS = {
    "sum": sum,
    "and": all,
    "or": any,
    "minimum": lambda items: min(items, default=math.inf),
    "maximum": lambda items: max(items, default=-math.inf),
}
OPERATORS = {
    "+": operators.add,
    "-": operators.sub,
    "*": operators.mul,
    "<": operators.lt,
    "<=": operators.le,
    ">": operators.gt,
    ">=": operators.ge,
    "==": operators.eq,
    "!=": operators.ne,
}
UPDATES = {
    ":=": lambda old, new: new,
    "+=": lambda a, b: apply("+", a, b),
    "<?=": min,
    ">?=": max,
    "|=": operators.or_,
    "&=": operators.and_,
}


def apply(operator, a, b):
    value = OPERATORS[operator](a, b)
    if operator in "+-*" and not abs(value) < 2**24:
        raise Undefined("overflow")
    return value


class Line(Parser):
    """One line. Only its smallest expressions differ from Green-Marl's."""

    def __init__(self, text):
        self.tokens = TOKEN.findall(text) + ["", ""]
        self.place = 0

    def generator(self):
        name = self.take()
        self.expect("<-")
        return name, self.expect("In", "Out"), self.optional("[", "]")

    def postfix(self):
        if self.peek() == "(":
            return self.optional("(", ")")
        word = self.take()
        if word in FOLDS:
            term = self.between("[", self.expression, "|")
            source = self.generator()
            guard = self.expression() if self.accept(",") else ("name", "true")
            self.expect("]")
            return ("fold", word, term, source, guard)
        if self.peek() == "[":
            return ("field", word, self.optional("[", "]"))
        if self.accept("."):
            return ("name", f"{word}.{self.take()}")
        return ("number" if word[0].isdigit() else "name", word)


def nest(lines):
    """Each outermost line, with the lines indented below it."""
    blocks = []
    for line in lines:
        if not line.startswith(" "):
            blocks.append((line, []))
        elif not blocks:
            raise Invalid("a line is indented under nothing")
        else:
            blocks[-1][1].append(line[2:])
    return [(line, nest(inner)) for line, inner in blocks]


class Machine:
    def __init__(self, sample):
        self.graph, self.values = sample.topology(), sample.arguments
        self.fields = {name: self.values[name.lower()] for name in COLUMNS}
        for name, zero in FIELDS.items():
            self.fields[name] = [zero] * len(sample.ids)
        self.running = list(self.graph.nodes)
        self.rounds = 0
        self.parsed = {}

    def vertex(self, tree, scope):
        vertex = self.value(tree, scope)
        if vertex not in self.graph.nodes:
            raise Undefined("a field of no vertex")
        return vertex

    def scopes(self, source, scope):
        name, field, owner = source
        rows = self.graph.into if field == "In" else self.graph.out
        for end, edge in rows[self.vertex(owner, scope)]:
            length = self.values["len"][edge]
            yield {**scope, f"{name}.ref": end, f"{name}.val": length}

    def value(self, tree, scope):
        def of(part):
            return self.value(part, scope)

        match tree:
            case ("number", text):
                return float(text) if "." in text else int(text)
            case ("name", name) if name in scope:
                return scope[name]
            case ("field", name, owner) if name in self.fields:
                value = self.fields[name][self.vertex(owner, scope)]
                if value is None:
                    raise Undefined("the field has no value yet")
                return value
            case ("unary", sign, operand):
                return -of(operand) if sign == "-" else not of(operand)
            case ("choice", test, then, other):
                return of(then if of(test) else other)
            case ("binary", "&&", left, right):
                return of(left) and of(right)
            case ("binary", "||", left, right):
                return of(left) or of(right)
            case ("binary", operator, left, right) if operator in OPERATORS:
                return apply(operator, of(left), of(right))
            case ("fold", word, term, source, guard):
                return FOLDS[word](
                    [
                        self.value(term, inner)
                        for inner in self.scopes(source, scope)
                        if self.value(guard, inner)
                    ]
                )
        raise Invalid(f"cannot evaluate {tree}")

    def parse(self, text):
        if text not in self.parsed:
            line = Line(text)
            word = line.accept("let", "if", "else", "for", "remote", "local")
            if word == "let":
                parts = line.take(), line.expect("="), line.expression()
            elif word == "for":
                parts = [line.between("(", line.generator, ")")]
            elif word in ("if", "else"):
                parts = [line.optional("(", ")")]
            else:
                parts = line.postfix(), line.expect(*UPDATES), line.expression()
            self.parsed[text] = (word, *parts)
        return self.parsed[text]

    def statements(self, blocks, scope, local, remote):
        scope, taken = dict(scope), True
        for text, inner in blocks:
            match self.parse(text):
                case ("let", name, _, tree):
                    scope[name] = self.value(tree, scope)
                case ("if" | "else" as word, test):
                    taken = (
                        self.value(test, scope) if word == "if" else not taken
                    )
                    self.statements(
                        inner if taken else [], scope, local, remote
                    )
                case ("for", source):
                    for each in self.scopes(source, scope):
                        self.statements(inner, each, local, remote)
                case (word, ("field", name, owner), operator, tree):
                    write = name, self.vertex(owner, scope), UPDATES[operator]
                    writes = remote if word == "remote" else local
                    writes.append((*write, self.value(tree, scope)))

    def step(self, blocks):
        local, remote = [], []
        for u in self.running:
            self.statements(blocks, {**CONSTANTS, "u": u}, local, remote)
        running = set(self.running)
        self.fields = {name: list(row) for name, row in self.fields.items()}
        for name, vertex, update, value in local + remote:
            old = self.fields[name][vertex]
            if old is None and update is not UPDATES[":="]:
                raise Undefined("the field has no value yet")
            if vertex in running:
                self.fields[name][vertex] = update(old, value)

    def repeat(self, blocks, ending):
        kind, *words = re.findall(r"\w+", ending)[1:]
        for _ in range(int(words[0]) if kind == "rounds" else 10**9):
            self.rounds += 1
            if self.rounds > 150:
                raise Undefined("too many rounds")
            before = self.fields
            self.run(blocks)
            if kind == "fix" and all(
                before[w] == self.fields[w] for w in words
            ):
                break

    def run(self, blocks):
        for (text, inner), (after, _) in zip(blocks, [*blocks[1:], ("", [])]):
            if text == "for u in V":
                self.step(inner)
            elif text == "do":
                self.repeat(inner, after)
            elif text.startswith("stop"):
                test = Line(text.split("where")[1]).expression()
                self.running = [
                    u
                    for u in self.running
                    if not self.value(test, {**CONSTANTS, "u": u})
                ]


def evaluate(body, sample):
    machine = Machine(sample)
    machine.run(nest(body.splitlines()))
    written = re.findall(r"^ *(?:remote |local )?([A-Z])\[", body, re.M)
    return {name: machine.fields[name] for name in written}
