"""A Green-Marl interpreter for one memory, written from the language's rules.

It shares nothing with the compiler. Construction checks names and types and
raises `Invalid`; a run raises `Undefined` unless its result is the only one.
"""

from containers import Collection, Map
from expressions import Expressions, Frame, element, within
from memory import LIMITS, ZEROS, Memory, Store, Undefined, combine
from ranges import Ranges
from syntax import COLLECTIONS, SCALARS, Invalid, parse

REDUCIBLE = {
    "+=": LIMITS,
    "*=": LIMITS,
    "&=": ["Bool"],
    "|=": ["Bool"],
    "min=": [*LIMITS, "Node"],
    "max=": [*LIMITS, "Node"],
    "=": SCALARS,
    "<=": SCALARS,
}


class Returned(Exception):
    pass


class Jump(Exception):
    """Its argument is "Break" or "Continue"."""


def runs_on(body, frame):
    """Runs the body of a loop, and returns whether the loop goes on."""
    try:
        body(frame)
    except Jump as jump:
        return jump.args[0] == "Continue"
    return True


def allocate(memory, kind):
    if kind[0] in ("N_P", "E_P"):
        kind = kind[1]
    depth = len(memory.loops)
    if kind in COLLECTIONS:
        return Store(memory, lambda: Collection(memory, kind, depth))
    if kind[0] == "Map":
        return Store(memory, lambda: Map(memory, kind, depth))
    if kind[0] == "Vect":
        return Store(memory, lambda: (ZEROS[kind[1]],) * kind[2])
    if kind[0] == "Table":
        return Store(memory, list)
    return Store(memory, lambda: ZEROS.get(kind))


class Program(Expressions, Ranges):
    def __init__(self, text):
        self.procedures = parse(text)
        self.bodies = {}
        for name, procedure in self.procedures.items():
            inputs, outputs, result, body, _ = procedure
            scope = {**dict(inputs + outputs), "Return": result}
            self.bodies[name] = self.statement(body, scope)

    def run(self, name, graph, arguments):
        """The outputs by name. A property is a list, like an argument."""
        frame = Frame(graph, Memory())
        inputs, outputs, *_ = self.procedures[name]
        sizes = {"N_P": len(graph.nodes), "E_P": len(graph.edges)}
        for key, kind in inputs + outputs:
            frame[key] = allocate(frame.memory, kind)
        for key, kind in inputs[1:]:
            value = arguments[key]
            frame[key].update(
                enumerate(value) if kind[0] in sizes else {None: value}
            )
        self.bodies[name](frame)
        for key, kind in inputs[1:]:
            given = enumerate(arguments[key]) if kind[0] in sizes else ()
            if any(frame[key][i] != value for i, value in given):
                raise Undefined(f"{key} changes, and other kernels read it")
        return {
            key: [frame[key][i] for i in range(sizes[kind[0]])]
            if kind[0] in sizes
            else frame[key][None]
            for key, kind in outputs
        }

    def call(self, scope, name, arguments, results):
        if name not in self.procedures:
            raise Invalid(f"there is no procedure {name}")
        inputs, outputs, result, _, defaults = self.procedures[name]
        if 0 < (missing := len(inputs) - len(arguments)) <= len(defaults):
            arguments = arguments + defaults[-missing:]
        if (len(arguments), len(results)) != (len(inputs), len(outputs)):
            raise Invalid(f"the arguments do not fit {name}")
        shared, copied, returned = [], [], []
        for (key, kind), tree in zip(inputs + outputs, arguments + results):
            if kind not in SCALARS:
                shared.append((key, self.typed(tree, scope, kind)))
            elif (key, kind) in inputs:
                copied.append((key, kind, self.typed(tree, scope, kind)))
            elif self.place(tree, scope)[0] == kind:
                copied.append((key, kind, lambda _, k=kind: ZEROS.get(k)))
                returned.append((key, self.place(tree, scope)[1]))
            else:
                raise Invalid(f"{key} is not {kind}")

        def called(frame):
            callee = Frame(frame.graph, frame.memory)
            callee.update((key, find(frame)) for key, find in shared)
            if derived := callee.get("G"):
                callee.graph = derived.graph
            if len(set(callee.values())) < len(shared):
                raise Undefined("two arguments are one property")
            for key, kind, compute in copied:
                callee[key] = allocate(frame.memory, kind)
                callee[key][None] = compute(frame)
            value = None
            try:
                self.bodies[name](callee)
            except Returned as done:
                value = done.args[0]
            for key, find in returned:
                frame.memory.write(*find(frame), callee[key][None])
            return value

        return result or "nothing", called

    def statement(self, tree, scope):
        tree = tree or ("block", [])
        return getattr(self, f"do_{tree[0]}")(scope, *tree[1:])

    def do_block(self, scope, statements):
        scope = dict(scope)
        steps = [self.statement(each, scope) for each in statements]

        def block(frame):
            for step in steps:
                step(frame)

        return block

    def do_declare(self, scope, kind, name, value):
        if name in scope:
            raise Invalid(f"{name} is declared twice")
        compute = value and self.typed(value, scope, kind)
        scope[name] = kind

        def declare(frame):
            if kind == "Graph":
                frame[name] = compute(frame)
                return
            frame[name] = allocate(frame.memory, kind)
            if compute:
                frame[name][None] = compute(frame)

        return declare

    def do_effect(self, scope, tree):
        if tree[0] not in ("call", "method"):
            raise Invalid("this has no effect")
        return self.expression(tree, scope)[1]

    def do_return(self, scope, value):
        compute = self.typed(value, scope, scope["Return"])

        def leave(frame):
            raise Returned(compute(frame))

        return leave

    def do_jump(self, scope, word):
        def jump(frame):
            raise Jump(word)

        return jump

    def do_if(self, scope, test, then, other):
        test = self.typed(test, scope, "Bool")
        then, other = self.statement(then, scope), self.statement(other, scope)
        return lambda frame: (then if test(frame) else other)(frame)

    def do_while(self, scope, test, body, body_first):
        test, body = self.typed(test, scope, "Bool"), self.statement(
            body, scope
        )

        def repeat(frame):
            goes_on = not body_first or runs_on(body, frame)
            while goes_on and test(frame):
                frame.memory.step(10)
                goes_on = runs_on(body, frame)

        return repeat

    def do_loop(self, scope, parallel, loop, body):
        inner, each = self.iterate(scope, loop, ordered=not parallel)
        body = self.statement(body, inner)

        def run(frame):
            stopped = False

            def visit():
                nonlocal stopped
                stopped = stopped or not runs_on(body, frame)

            each(frame, parallel, visit)

        return run

    def do_assign(self, scope, operator, targets, values, bound):
        first = targets[0]
        if bound and not isinstance(scope.get(bound), list):
            raise Invalid(f"{bound} is not an iterator")
        sides = [x[1] for x in (first, values[0]) if x[0] == "field"]
        if {*(side[1] for side in sides if side[0] == "name")} == {"G", "H"}:
            return self.transfer(scope, operator, first, values[0])
        if first[0] == "field" and first[1] == ("name", "G"):
            if scope["G"] == "Graph":
                return self.assign_group(scope, operator, first, values)
        if first[0] == "entry":
            kind, table = self.expression(first[1], scope)
            if kind[0] == "Vect":
                return self.assign_lane(scope, operator, first, values[0])
            key = self.typed(first[2], scope, kind[1])
            value = self.typed(values[0], scope, kind[2])
            return lambda f: table(f).update(operator, key(f), value(f))

        kinds, finds = zip(*(self.place(each, scope) for each in targets))
        number = kinds[0][1] if kinds[0][0] == "Vect" else kinds[0]
        if number not in REDUCIBLE[operator] or len(kinds) != len(values):
            raise Invalid(f"{operator} does not fit")
        if len({each[1] if each[0] == "field" else "" for each in targets}) > 1:
            raise Invalid("a payload belongs to another element")
        if operator == "<=" and not bound or operator == "=" and bound:
            raise Invalid("the bound does not fit")
        computes = [self.typed(v, scope, k) for v, k in zip(values, kinds)]
        sums_upward = values[0][:2] == ("fold", "Sum") and (
            values[0][2][3] == "UpNbrs" and values[0][2][1] == first[1]
        )

        def assign(frame):
            memory = frame.memory
            places = [find(frame) for find in finds]
            new = [compute(frame) for compute in computes]
            loop = memory.find(bound) if bound else None
            if len(places) > 1:
                memory.reduce_with_payload(operator, places, new, loop)
            elif operator == "<=":
                memory.defer(*places[0], new[0], loop)
            elif operator != "=":
                memory.reduce(operator, kinds[0], *places[0], new[0], loop)
            elif not (
                sums_upward
                and frame[first[1][1], "levels"][0][places[0][1]] == 0
            ):
                memory.write(*places[0], new[0])

        return assign

    def transfer(self, scope, operator, target, value):
        """The derived graph is always called H."""
        if not {"H", target[2], value[2]} <= scope.keys():
            raise Invalid("a name is not declared")
        kind, goes_down = scope[target[2]], target[1][1] == "H"
        return lambda frame: frame["H"].transfer(
            operator, kind, frame[target[2]], frame[value[2]], goes_down
        )

    def assign_lane(self, scope, operator, target, value):
        kind, find = self.place(target[1], scope)
        lane = self.typed(target[2], scope, "Int")
        value = self.typed(value, scope, kind[1])

        def assign(frame):
            (store, key), at = find(frame), within(kind, lane(frame))
            lanes, new = list(store[key]), value(frame)
            if operator != "=":
                new = combine(operator, kind[1], lanes[at], new)
            lanes[at] = new
            how = "write" if operator == "=" else operator
            frame.memory.note(store, key, how)
            store[key] = tuple(lanes)

        return assign

    def assign_group(self, scope, operator, target, values):
        if operator != "=" or target[2] not in scope:
            raise Invalid("not a group assignment")
        on_edges = scope[target[2]][0] == "E_P"
        inner = {**scope, "G": ["Edge" if on_edges else "Node"]}
        body = self.do_assign(inner, operator, [target], values, None)

        def assign(frame):
            def visit(item):
                frame["G"] = item
                body(frame)

            items = frame.graph.edges if on_edges else frame.graph.nodes
            frame.memory.run_loop("G", True, range(len(items)), visit)
            frame["G"] = None

        return assign

    def do_traversal(
        self, scope, word, name, flipped, root, navigator, *bodies
    ):
        root = self.typed(root, scope, "Node")
        kind = ["Node", "in levels"] if word == "InBFS" else ["Node"]
        inner = {**scope, name: kind}
        admits = self.typed(navigator or ("name", "True"), inner, "Bool")
        forward, backward = (self.statement(body, inner) for body in bodies)

        def traverse(frame):
            def at(body):
                def visit(node):
                    frame[name] = node
                    return body(frame)

                return visit

            rows = [frame.graph.out, frame.graph.into][:: -1 if flipped else 1]
            search = breadth_first if word == "InBFS" else depth_first
            start = element(root(frame))
            search(
                frame, name, start, rows, *map(at, (admits, forward, backward))
            )

        return traverse


def breadth_first(frame, name, root, rows, admits, forward, backward):
    depth, seen, levels = {root: 0}, {root}, [[root]]
    frame[name, "levels"] = (depth, *rows)
    while levels[-1]:
        frame.memory.run_loop(name, True, levels[-1], forward)
        reached = {m for n in levels[-1] for m, _ in rows[0][n]} - seen
        seen |= reached
        admitted = sorted(filter(admits, reached))
        depth.update(dict.fromkeys(admitted, len(levels)))
        levels.append(admitted)
    for level in reversed(levels):
        frame.memory.run_loop(name, True, level, backward)


def depth_first(frame, name, root, rows, admits, forward, backward):
    seen = set()

    def visit(node):
        frame.memory.step()
        seen.add(node)
        forward(node)
        for neighbour, _ in rows[0][node]:
            if neighbour not in seen and admits(neighbour):
                visit(neighbour)
        backward(node)

    visit(root)
