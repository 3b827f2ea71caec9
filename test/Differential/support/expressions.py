"""Turns an expression into its type and a function that computes it.

Such a function takes a `Frame`. A node is its position, an edge its row in the
file, and NIL is None.
"""

import functools
import math

from memory import (
    LIMITS,
    Rounded,
    Undefined,
    checked,
    combine,
    comparable,
    infinity,
    less,
    negative,
    plus,
    sign_of_infinity,
)
from syntax import COLLECTIONS, Invalid
from topology import DERIVATIONS, Derived

NUMBERS = ["Infinity", "Int", "Long", "Double"]
CONSTANTS = {
    "True": ("Bool", True),
    "False": ("Bool", False),
    "NIL": ("Node", None),
    "+INF": ("Infinity", 1),
    "-INF": ("Infinity", -1),
}
ORDERS = {
    "<": less,
    ">": lambda a, b: less(b, a),
    "<=": lambda a, b: not less(b, a),
    ">=": lambda a, b: not less(a, b),
}
GRAPH_METHODS = {
    "NumNodes": ("Int", lambda g, _: len(g.nodes)),
    "NumEdges": ("Int", lambda g, _: len(g.edges)),
}
NODE_METHODS = {
    "OutDegree": ("Int", lambda g, n: len(g.out[n])),
    "Degree": ("Int", lambda g, n: len(g.out[n])),
    "InDegree": ("Int", lambda g, n: len(g.into[n])),
    "HasEdgeTo": ("Bool", lambda g, n, m: (n, m) in g.pairs),
    "HasEdgeFrom": ("Bool", lambda g, n, m: (m, n) in g.pairs),
}
EDGE_METHODS = {
    "FromNode": ("Node", lambda g, e: g.edges[e][0]),
    "ToNode": ("Node", lambda g, e: g.edges[e][1]),
}


class Frame(dict):
    """One call's variables by name, with the graph and the memory."""

    def __init__(self, graph, memory):
        self.graph, self.memory = graph, memory


def element(value):
    if value is None:
        raise Undefined("a property of NIL")
    return value


def within(vector, lane):
    if not 0 <= lane < vector[2]:
        raise Undefined("no such lane")
    return lane


def wider(a, b):
    if "Vect" in (a[0], b[0]):
        return a if a[0] == "Vect" else b
    if a in NUMBERS and b in NUMBERS:
        return max(a, b, key=NUMBERS.index)
    if a != b:
        raise Invalid(f"{a} does not go with {b}")
    return a


def convert(typed, goal, cast=False):
    kind, compute = typed
    if kind == goal:
        return compute
    if goal[0] == "Vect":
        lane = convert(typed, goal[1])
        return lambda frame: (lane(frame),) * goal[2]
    if goal not in LIMITS or kind not in NUMBERS:
        raise Invalid(f"{kind} is not {goal}")
    if wider(kind, goal) != goal and not cast:
        raise Invalid(f"{kind} does not fit {goal}")

    def converted(frame):
        value = compute(frame)
        if kind == "Infinity":
            return infinity(goal, value)
        if sign := sign_of_infinity(kind, value):
            return infinity(goal, sign)
        if abs(value) >= LIMITS[goal]:
            raise Undefined("overflow")
        if goal == "Double":
            return checked(goal, float(value))
        if isinstance(value, Rounded):
            comparable(value, round(value))
        return int(value)

    return converted


def arithmetic(operator, kind, a, b):
    if operator in "+-":
        return plus(kind, a, b if operator == "+" else negative(kind, b))
    if operator == "*":
        return checked(kind, a * b, a, b)
    comparable(b, 0)
    if b == 0 and kind == "Double":
        comparable(a, 0)
        return checked(kind, a * math.copysign(math.inf, b))
    if b == 0:
        raise Undefined("division by zero")
    if kind == "Double":
        return checked(kind, a / b, a, b)
    quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
    return checked(kind, quotient if operator == "/" else a - quotient * b, a)


def on_lanes(operator, kind, a, b, are_vectors):
    def lanes(frame):
        pairs = zip(a(frame), b(frame))
        return tuple(arithmetic(operator, kind[1], *pair) for pair in pairs)

    if operator != "*" or not are_vectors:
        return kind, lanes
    return kind[1], lambda frame: functools.reduce(
        lambda total, term: plus(kind[1], total, term), lanes(frame)
    )


class Expressions:
    """`scope` maps a name to its type. That of an iterator is a list."""

    def expression(self, tree, scope):
        if tree is None:
            raise Invalid("an expression is missing")
        return getattr(self, tree[0])(scope, *tree[1:])

    def typed(self, tree, scope, goal):
        if tree and tree[0] == "choice":
            # An infinite branch takes the type that is asked for.
            test = self.typed(tree[1], scope, "Bool")
            then, other = (self.typed(each, scope, goal) for each in tree[2:])
            return lambda frame: (then if test(frame) else other)(frame)
        return convert(self.expression(tree, scope), goal)

    def number(self, scope, text):
        kind, value = (
            ("Double", float(text)) if "." in text else ("Int", int(text))
        )
        value = checked(kind, value)
        return kind, lambda frame: value

    def name(self, scope, name):
        if name in CONSTANTS:
            kind, value = CONSTANTS[name]
            return kind, lambda frame: value
        if name not in scope:
            raise Invalid(f"{name} is not declared")
        kind = scope[name]
        if isinstance(kind, list):
            return kind[0], lambda frame: frame[name]
        if kind == "Graph" or kind[0] in ("N_P", "E_P"):
            return kind, lambda frame: frame.get(name)
        return kind, lambda frame: frame.memory.read(frame[name])

    def place(self, tree, scope):
        """A variable or an element: its type, and how to get store and key."""
        if tree[0] == "name" and not isinstance(scope.get(tree[1], []), list):
            return scope[tree[1]], lambda frame: (frame[tree[1]], None)
        if tree[0] != "field" or scope.get(tree[2], "?")[0] not in (
            "N_P",
            "E_P",
        ):
            raise Invalid("not a place")
        family, kind = scope[tree[2]]
        key = self.typed(tree[1], scope, "Node" if family == "N_P" else "Edge")
        return kind, lambda frame: (frame[tree[2]], element(key(frame)))

    def field(self, scope, owner, name):
        kind, find = self.place(("field", owner, name), scope)
        return kind, lambda frame: frame.memory.read(*find(frame))

    def entry(self, scope, owner, key):
        kind, table = self.expression(owner, scope)
        if kind[0] == "Vect":
            lane = self.typed(key, scope, "Int")
            return kind[1], lambda f: table(f)[within(kind, lane(f))]
        if kind[0] != "Map":
            raise Invalid("not a map")
        key = self.typed(key, scope, kind[1])
        return kind[2], lambda frame: table(frame).get(key(frame))

    def cast(self, scope, goal, operand):
        return goal, convert(self.expression(operand, scope), goal, cast=True)

    def unary(self, scope, operator, operand):
        if operator == "!":
            test = self.typed(operand, scope, "Bool")
            return "Bool", lambda frame: not test(frame)
        kind, compute = self.expression(operand, scope)
        if kind not in LIMITS:
            raise Invalid(f"{kind} has no sign")

        def changed(frame):
            value = compute(frame)
            keeps = operator == "|" and math.copysign(1, value) > 0
            return value if keeps else negative(kind, value)

        return kind, changed

    def pair(self, scope, left, right):
        left, right = self.expression(left, scope), self.expression(
            right, scope
        )
        kind = wider(left[0], right[0])
        if kind == "Infinity":
            raise Invalid("infinity has no type here")
        return kind, convert(left, kind), convert(right, kind)

    def choice(self, scope, test, then, other):
        test = self.typed(test, scope, "Bool")
        kind, then, other = self.pair(scope, then, other)
        return kind, lambda frame: (then if test(frame) else other)(frame)

    def binary(self, scope, operator, left, right):
        kind, a, b = self.pair(scope, left, right)
        if kind[0] == "Vect":
            sides = {self.expression(x, scope)[0] for x in (left, right)}
            return on_lanes(operator, kind, a, b, len(sides) == 1)
        if operator == "&&" and kind == "Bool":
            return kind, lambda frame: a(frame) and b(frame)
        if operator == "||" and kind == "Bool":
            return kind, lambda frame: a(frame) or b(frame)
        if operator in ORDERS and kind in (*LIMITS, "Node"):
            return "Bool", lambda frame: ORDERS[operator](a(frame), b(frame))
        if operator in ("==", "!="):

            def compare(frame):
                x, y = a(frame), b(frame)
                comparable(x, y)
                return (x == y) == (operator == "==")

            return "Bool", compare
        allowed = "+-*/" if kind == "Double" else "+-*/%"
        if kind not in LIMITS or operator not in allowed:
            raise Invalid(f"{operator} on {kind}")
        return kind, lambda f: arithmetic(operator, kind, a(f), b(f))

    def method(self, scope, owner, name, arguments):
        if name == "ToEdge":
            if owner[0] != "name" or scope.get(owner[1]) != ["Node", "by edge"]:
                raise Invalid("no edge leads to this node")
            return "Edge", lambda frame: frame[owner[1], "edge"]
        kind, subject = self.expression(owner, scope)
        if kind == "Graph" and name in DERIVATIONS:
            return kind, self.derivation(scope, subject, name, arguments)
        if kind[0] == "Table":
            row = [self.typed(x, scope, k) for x, k in zip(arguments, kind[1:])]
            return "nothing", lambda f: subject(f).append([x(f) for x in row])
        item = kind[1] if kind[0] == "Map" else "Node"
        arguments = [self.typed(each, scope, item) for each in arguments]
        if kind in COLLECTIONS or kind[0] == "Map":
            tests = dict.fromkeys(["Has", "HasKey"], "Bool")
            return {**tests, "Size": "Int"}.get(name, item), lambda frame: (
                subject(frame).methods()[name](*(a(frame) for a in arguments))
            )
        tables = dict(Graph=GRAPH_METHODS, Node=NODE_METHODS, Edge=EDGE_METHODS)
        if name not in tables.get(kind, ()):
            raise Invalid(f"{kind} has no method {name}")
        result, compute = tables[kind][name]
        values = [subject if kind != "Graph" else lambda _: 0, *arguments]
        return result, lambda frame: compute(
            frame.graph, *(element(value(frame)) for value in values)
        )

    def derivation(self, scope, parent, name, arguments):
        given = {
            {"N_P": "nodes", "E_P": "edges"}[kind[0]]: find
            for kind, find in (self.expression(x, scope) for x in arguments)
        }
        return lambda f: (parent(f) or Derived.whole(f.graph)).derive(
            name, **{key: find(f) for key, find in given.items()}
        )

    def fold(self, scope, word, loop, term):
        inner, each = self.iterate(scope, loop, ordered=False)
        if word == "Count":
            word, term = "Sum", ("number", "1")
        kind, compute = self.expression(term, inner)
        if word == "Avg":
            kind, compute = "Double", convert((kind, compute), "Double")
        if kind not in (["Bool"] if word in ("Exist", "All") else LIMITS):
            raise Invalid(f"{word} of {kind}")
        top = LIMITS.get(kind, 0)
        operator, start = {
            "Sum": ("+=", 0),
            "Avg": ("+=", 0),
            "Product": ("*=", 1),
            "Min": ("min=", top),
            "Max": ("max=", -top - 1),
            "Exist": ("|=", False),
            "All": ("&=", True),
        }[word]

        def folded(frame):
            terms = []
            each(frame, False, lambda: terms.append(compute(frame)))
            value = float(start) if kind == "Double" else start
            for item in terms:
                value = combine(operator, kind, value, item)
            if word == "Avg" and terms and not math.isinf(value):
                return checked(kind, value / len(terms), value)
            return value

        return kind, folded
