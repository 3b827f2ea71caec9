"""The evaluator's sets, orders, sequences and maps."""

from memory import ZEROS, Undefined, combine
from syntax import Invalid


class Collection:
    def __init__(self, memory, kind, depth):
        self.memory, self.kind, self.depth = memory, kind, depth
        self.items = []
        self.shuffled = False  # A parallel loop chose the order.

    def look(self, ordered=False):
        self.memory.note(self, None, "read")
        if self.kind == "Node_Set":
            return sorted(self.items)
        if ordered and self.shuffled and len(set(self.items)) > 1:
            raise Undefined("the order is not defined")
        return list(self.items)

    def add(self, item, front=False):
        if item is None:
            raise Undefined("NIL as an item")
        self.memory.note(self, None, "grow" if self.shared() else "write")
        self.shuffled |= self.shared()
        if self.kind == "Node_Seq" or item not in self.items:
            self.items.insert(0 if front else len(self.items), item)

    def shared(self):
        return any(loop.parallel for loop in self.memory.loops[self.depth :])

    def replace(self, items):
        self.memory.note(self, None, "write")
        self.items = items

    def end(self, index, remove):
        items = self.look(ordered=True)
        if not items:
            raise Undefined("the collection is empty")
        item = items.pop(index)
        if remove:
            self.replace(items)
        return item

    def methods(self):
        common = {
            "Size": lambda: len(self.look()),
            "Has": lambda item: item in self.look(),
            "Clear": lambda: self.replace([]),
        }
        if self.kind == "Node_Set":
            return common | {
                "Add": self.add,
                "Remove": lambda item: self.replace(
                    [each for each in self.look() if each != item]
                ),
            }
        return common | {
            "PushBack": self.add,
            "PushFront": lambda item: self.add(item, front=True),
            "Front": lambda: self.end(0, False),
            "Back": lambda: self.end(-1, False),
            "PopFront": lambda: self.end(0, True),
            "PopBack": lambda: self.end(-1, True),
        }


class Map:
    def __init__(self, memory, kind, depth):
        self.memory, self.depth = memory, depth
        self.value_kind = kind[2]
        self.entries = {}

    def look(self):
        self.memory.note(self, None, "read")
        return self.entries

    def change(self):
        self.memory.note(self, None, "write")
        return self.entries

    def get(self, key):
        return self.look().get(key, ZEROS[self.value_kind])

    def update(self, operator, key, value):
        if key is None:
            raise Undefined("NIL as a key")
        if operator == "=":
            self.change()[key] = value
        elif operator == "+=":
            shared = any(x.parallel for x in self.memory.loops[self.depth :])
            self.memory.note(self, None, operator if shared else "write")
            old = self.entries.get(key, ZEROS[self.value_kind])
            self.entries[key] = combine(operator, self.value_kind, old, value)
        else:
            raise Invalid(f"{operator} on a map")

    def best(self, sign):
        if not self.look():
            raise Undefined("the map is empty")
        return min(self.entries, key=lambda k: (sign * self.entries[k], k))

    def methods(self):
        return {
            "Size": lambda: len(self.look()),
            "HasKey": lambda key: key in self.look(),
            "Remove": lambda key: self.change().pop(key, None),
            "Clear": lambda: self.change().clear(),
            "GetMinKey": lambda: self.best(1),
            "GetMaxKey": lambda: self.best(-1),
        }
