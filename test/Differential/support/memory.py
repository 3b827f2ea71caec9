"""The evaluator's memory, which also decides whether a run has one meaning.

Parallel loops run one iteration after another while every access is noted. Two
iterations that touch one place in ways that do not commute are a race, and the
run is `Undefined`. So are a finite overflow, a property of NIL, a tie between
payloads, a comparison that rounding could tip, and a run that is too long.
"""

import math

LIMITS = {"Int": 2**31 - 1, "Long": 2**63 - 1, "Double": math.inf}
ZEROS = {"Int": 0, "Long": 0, "Double": 0.0, "Bool": False}
STEPS = 60_000


class Undefined(Exception):
    """The language does not say what this run gives."""


class Rounded(float):
    """A real that may depend on the order of a sum."""


def checked(kind, value, *operands):
    """The result of arithmetic, which must fit its type."""
    if kind != "Double":
        if any(abs(each) >= LIMITS[kind] for each in (value, *operands)):
            raise Undefined("overflow")
        return value
    if math.isnan(value):
        raise Undefined("not a number")
    if math.isinf(value):
        return float(value)
    exact = abs(value) < 2**24 and value * 2**16 % 1 == 0
    if exact and not any(isinstance(each, Rounded) for each in operands):
        return float(value)
    if abs(value) > 2**24:
        raise Undefined("rounding errors would be large")
    return Rounded(value)


def infinity(kind, sign):
    """The integers' -INF is one further from zero than their +INF."""
    return LIMITS[kind] if sign > 0 else -LIMITS[kind] - 1


def sign_of_infinity(kind, value):
    """1, -1, or 0 if it is finite. No finite result is ever an extreme."""
    return (value == infinity(kind, 1)) - (value == infinity(kind, -1))


def negative(kind, value):
    if sign := sign_of_infinity(kind, value):
        return infinity(kind, -sign)
    return checked(kind, -value, value)


def plus(kind, a, b):
    """An infinite integer absorbs the other term, and +INF absorbs -INF."""
    signs = {sign_of_infinity(kind, a), sign_of_infinity(kind, b)} - {0}
    if signs and kind != "Double":
        return infinity(kind, max(signs))
    return checked(kind, a + b, a, b)


def comparable(a, b):
    if isinstance(a, Rounded) or isinstance(b, Rounded):
        if math.isclose(a, b, rel_tol=1e-7, abs_tol=1e-7):
            raise Undefined("rounding could tip a comparison")


def less(a, b):
    if a is None or b is None:
        raise Undefined("NIL has no order")
    comparable(a, b)
    return a < b


def offered(value):
    """A minimum or a maximum takes -0.0 as 0.0."""
    return 0.0 if type(value) is float and value == 0 else value


def beats(operator, new, old):
    return less(new, old) if operator == "min=" else less(old, new)


def combine(operator, kind, old, new):
    if kind[0] == "Vect":
        return tuple(combine(operator, kind[1], *x) for x in zip(old, new))
    if operator == "+=":
        return plus(kind, old, new)
    if operator == "*=":
        # Without a zero to hide it, an overflow in some order is one in all.
        if new == 0:
            raise Undefined("a factor is zero")
        return checked(kind, old * new, old, new)
    if operator in ("min=", "max="):
        return offered(new) if beats(operator, new, old) else old
    return (old and new) if operator == "&=" else (old or new)


class Store(dict):
    """A variable under the key None, or a property by element."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __init__(self, memory, make):
        self.make = make
        # Loops that were already running have one of these for each iteration.
        self.depth = len(memory.loops)

    def __missing__(self, key):
        return self.setdefault(key, self.make())


class Loop:
    def __init__(self, name, parallel):
        self.name = name
        self.parallel = parallel
        self.iteration = 0
        self.accesses = {}
        self.deferred = {}
        self.ties = []

    def note(self, place, how):
        """`how` is "read", "defer", "write", ("set", value), or an operator."""
        seen = self.accesses.setdefault(place, {})
        if seen.setdefault(how, self.iteration) != self.iteration:
            seen[how] = -1
        for other, iteration in seen.items():
            if other == how and how != "write":
                continue
            if {how, other} == {"read", "defer"}:
                continue
            if iteration != self.iteration or not (plain(how) and plain(other)):
                raise Undefined(f"a race between {how} and {other}")


def plain(how):
    """Whether an iteration may mix this access with others of its own."""
    return how in ("read", "write") or how[0] == "set"


class Memory:
    def __init__(self):
        self.loops = []
        self.steps = 0
        # These outlive their loop, since offers of different rounds tie too.
        self.winners = {}

    def step(self, cost=1):
        self.steps += cost
        if self.steps > STEPS:
            raise Undefined("too many steps")

    def note(self, store, key, how, bound=None):
        """To loops outside the `bound` one, a reduction is a plain write."""
        inside = bound is None
        for loop in self.loops[store.depth :]:
            inside = inside or loop is bound
            if loop.parallel or loop is bound:
                loop.note((store, key), how if inside else "write")

    def find(self, name):
        return next((x for x in self.loops[::-1] if x.name == name), None)

    def read(self, store, key=None):
        self.note(store, key, "read")
        return store[key]

    def write(self, store, key, value):
        self.note(store, key, ("set", value))
        store[key] = value

    def defer(self, store, key, value, bound):
        self.note(store, key, "defer", bound)
        if bound.deferred.setdefault((store, key), value) != value:
            raise Undefined("two deferred writes to one place")

    def reduce(self, operator, kind, store, key, value, bound):
        self.note(store, key, operator, bound)
        store[key] = combine(operator, kind, store[key], value)

    def reduce_with_payload(self, operator, places, values, bound):
        (store, key), *payload = places
        values = [offered(values[0]), *values[1:]]
        self.note(store, key, operator, bound)
        for other, other_key in payload:
            self.note(other, other_key, (operator, id(store), key), bound)
        loops = [loop for loop in self.loops[store.depth :] if loop.parallel]
        if beats(operator, values[0], store[key]):
            for (other, other_key), value in zip(places, values):
                other[other_key] = value
            if loops:
                self.winners[store, key] = values
            return
        winner = self.winners.get((store, key))
        if winner and winner[0] == values[0] and winner != values:
            for loop in loops:
                loop.ties.append((store, key, values[0]))

    def run_loop(self, name, parallel, items, body):
        loop = Loop(name, parallel)
        self.loops.append(loop)
        try:
            for loop.iteration, item in enumerate(items):
                self.step()
                body(item)
        finally:
            self.loops.pop()
        if any(store[key] == value for store, key, value in loop.ties):
            raise Undefined("payloads tie")
        for (store, key), value in loop.deferred.items():
            store[key] = value
