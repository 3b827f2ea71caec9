"""Parses the Green-Marl that the generators write into nested tuples.

A tuple's first item names its form. `evaluate.py` takes them apart.
"""

import re

TOKEN = re.compile(
    r"\s*(?://.*\n\s*)*(min=|max=|[+-]INF|\d+\.\d+|\w+|&&|\|\||\+\+"
    r"|\.\.|[-+*&|<>=!]=|\S)"
)
SCALARS = ("Int", "Long", "Double", "Bool", "Node", "Edge")
COLLECTIONS = ("Node_Set", "Node_Order", "Node_Seq")
TYPES = (*SCALARS, *COLLECTIONS, "Graph", "N_P", "E_P", "Map", "Vect", "Table")
FOLDS = ("Sum", "Product", "Min", "Max", "Count", "Avg", "Exist", "All")
ASSIGNMENTS = ("=", "<=", "+=", "*=", "min=", "max=", "&=", "|=")
PRECEDENCE = [
    ("||",),
    ("&&",),
    ("==", "!="),
    ("<", "<=", ">", ">="),
    ("+", "-"),
    ("*", "/", "%"),
]
ADDITIVE = 4


class Invalid(Exception):
    """The text is not a program of the subset."""


def parse(text):
    """The procedures by name, each as its inputs, outputs, result type, body,
    and the defaults of its last inputs."""
    parser = Parser(text)
    procedures = {}
    while parser.peek():
        parser.expect("Procedure", "Local")
        name = parser.take()
        procedures[name] = parser.procedure()
    return procedures


class Parser:
    def __init__(self, text):
        self.tokens = TOKEN.findall(text) + ["", ""]
        self.place = 0

    def peek(self, ahead=0):
        return self.tokens[self.place + ahead]

    def take(self):
        if not self.peek():
            raise Invalid("the text ends early")
        self.place += 1
        return self.tokens[self.place - 1]

    def accept(self, *choices):
        return self.take() if self.peek() in choices else None

    def expect(self, *choices):
        if self.peek() not in choices:
            raise Invalid(f"expected {choices}, found '{self.peek()}'")
        return self.take()

    def between(self, opener, item, closer):
        self.expect(opener)
        found = item()
        self.expect(closer)
        return found

    def optional(self, opener, closer):
        if self.peek() == opener:
            return self.between(opener, self.expression, closer)
        return None

    def separated(self, item, separators=(",",)):
        if self.peek() in (")", ";"):
            return []
        items = [item()]
        while self.accept(*separators):
            items.append(item())
        return items

    def two_lists(self, item):
        self.expect("(")
        inputs = self.separated(item)
        outputs = self.separated(item) if self.accept(";") else []
        self.expect(")")
        return inputs, outputs

    def procedure(self):
        def parameter():
            name = self.take()
            self.expect(":")
            kind = self.type()
            if self.accept("="):
                defaults.append(self.expression())
            return name, kind

        defaults = []
        inputs, outputs = self.two_lists(parameter)
        result = self.type() if self.accept(":") else None
        return inputs, outputs, result, self.statement(), defaults

    def type(self):
        if self.peek(1) == ":":  # The name of a column.
            self.place += 2
        name = self.expect(*TYPES)
        if self.peek() != "<":
            return name
        items = self.between("<", lambda: self.separated(self.type), ">")
        if name == "Vect":
            items.append(int(self.between("[", self.take, "]")))
        self.optional("(", ")")  # The graph of a property.
        return (name, *items)

    def header(self):
        """`(n: source.Range` as (n, source, is it reversed, Range)."""
        self.expect("(")
        name = self.take()
        self.expect(":")
        if self.peek(1) == "..":
            first = self.primary()
            self.take()
            return name, first, False, ("..", self.expression())
        source = ("name", self.take())
        flipped = bool(self.accept("^"))
        self.expect(".")
        field = self.take()
        while self.accept("."):
            source, field = ("field", source, field), self.take()
        return name, source, flipped, field

    def loop(self):
        header = self.header()
        other = self.optional("(", ")")
        self.expect(")")
        return (*header, other, self.optional("(", ")"))

    def statement(self):
        if self.accept("{"):
            statements = []
            while not self.accept("}"):
                statements.append(self.statement())
            return ("block", statements)
        if self.accept("If"):
            test, then = self.optional("(", ")"), self.statement()
            other = self.statement() if self.accept("Else") else ("block", [])
            return ("if", test, then, other)
        if self.accept("While"):
            return ("while", self.optional("(", ")"), self.statement(), False)
        if word := self.accept("For", "Foreach"):
            return ("loop", word == "Foreach", self.loop(), self.statement())
        if word := self.accept("InBFS", "InDFS"):
            return self.traversal(word)
        statement = self.simple_statement()
        self.expect(";")
        return statement

    def traversal(self, word):
        name, _, flipped, _ = self.header()
        root = self.between("From", self.expression, ")")
        test, navigator = self.optional("(", ")"), self.optional("[", "]")
        forward = ("if", test or ("name", "True"), self.statement(), None)
        backward = ("block", [])
        if self.accept("InReverse", "InPost"):
            test = self.optional("(", ")") or ("name", "True")
            backward = ("if", test, self.statement(), None)
        return (
            "traversal",
            word,
            name,
            flipped,
            root,
            navigator,
            forward,
            backward,
        )

    def simple_statement(self):
        if self.accept("Do"):
            body = self.statement()
            self.expect("While")
            return ("while", self.optional("(", ")"), body, True)
        if word := self.accept("Break", "Continue"):
            return ("jump", word)
        if self.accept("Return"):
            return ("return", self.expression())
        if self.peek() in TYPES:
            kind, name = self.type(), self.take()
            value = self.expression() if self.accept("=") else None
            return ("declare", kind, name, value)
        if self.peek() == "<":
            targets = self.tuple(self.postfix)
            operator = self.expect("min=", "max=")
            values = self.tuple(lambda: self.binary(ADDITIVE))
        else:
            targets = [self.postfix()]
            if self.accept("++"):
                operator, values = "+=", [("number", "1")]
            elif operator := self.accept(*ASSIGNMENTS):
                values = [self.expression()]
            else:
                return ("effect", targets[0])
        bound = self.take() if self.accept("@") else None
        return ("assign", operator, targets, values, bound)

    def tuple(self, item):
        return self.between("<", lambda: self.separated(item, ",;"), ">")

    def expression(self):
        test = self.binary(0)
        if self.peek() != "?":
            return test
        then = self.between("?", self.expression, ":")
        return ("choice", test, then, self.expression())

    def binary(self, level):
        if level == len(PRECEDENCE):
            return self.unary()
        left = self.binary(level + 1)
        while operator := self.accept(*PRECEDENCE[level]):
            left = ("binary", operator, left, self.binary(level + 1))
        return left

    def unary(self):
        if operator := self.accept("!", "-"):
            return ("unary", operator, self.unary())
        if self.peek() == "(" and self.peek(1) in SCALARS:
            return ("cast", self.between("(", self.type, ")"), self.unary())
        return self.postfix()

    def postfix(self):
        value = self.primary()
        while self.peek() in (".", "["):
            if not self.accept("."):
                value = ("entry", value, self.optional("[", "]"))
            elif self.peek(1) == "(":
                name = self.take()
                arguments, _ = self.two_lists(self.expression)
                value = ("method", value, name, arguments)
            else:
                value = ("field", value, self.take())
        return value

    def primary(self):
        if self.peek() == "(":
            return self.optional("(", ")")
        if self.peek() == "|":
            return ("unary", "|", self.optional("|", "|"))
        word = self.take()
        if word in FOLDS:
            return ("fold", word, self.loop(), self.optional("{", "}"))
        if word == "Abs":
            return ("unary", "|", self.optional("(", ")"))
        if word[0].isdigit():
            return ("number", word)
        if not re.fullmatch(r"[+-]?\w+", word):
            raise Invalid(f"'{word}' starts no expression")
        if self.peek() == "(":
            return ("call", word, *self.two_lists(self.expression))
        return ("name", word)
