"""Changes to a kernel's text: random ones that make near misses, and those that
make it smaller. The evaluator sorts out the results that mean nothing."""

import re

SIMILAR = [
    ("min=", "max=", "+="),
    ("|=", "&="),
    ("True", "False"),
    ("&&", "||"),
    ("Nbrs", "InNbrs"),
    ("len", "tilt"),
    ("+", "-"),
    ("<", ">", "<="),
    ("==", "!="),
    ("n", "m", "root"),
    ("awake", "woken", "mark", "f"),
    ("a", "b", "nxt", "val"),
    ("x", "nxt"),
    ("c", "nxt"),
    ("0", "1", "2"),
    ("Foreach", "For"),
    ("Exist", "All"),
    ("p", "link"),
]


def lines_of(body):
    return [line.strip() for line in body.splitlines() if line.strip()]


def spans(lines):
    """(first, last) of each statement, with its `Else` or second body."""
    found, opened = [], []
    for place, line in enumerate(lines):
        if line.startswith("}"):
            if not line.endswith("{"):
                found.append((opened.pop(), place))
        elif line.endswith("{"):
            opened.append(place)
        else:
            found.append((place, place))
    return found


def mutate(rng, body):
    lines = lines_of(body)
    first, last = rng.choice(spans(lines))
    piece, rest = lines[first : last + 1], lines[:first] + lines[last + 1 :]
    kind = rng.random()
    if kind < 0.2:
        return "\n".join(rest)
    if kind < 0.5:
        lines = rng.choice([rest, rest, lines])
        place = max(0, min(len(lines), first + rng.randint(-4, 4)))
        return "\n".join(lines[:place] + piece + lines[place:])
    swaps = [
        (match, other)
        for match in re.finditer(r"min=|max=|\w+|[-+<>=!&|]+", body)
        for group in SIMILAR
        if match[0] in group
        for other in group
        if other != match[0]
    ]
    if not swaps:
        return body
    match, other = rng.choice(swaps)
    return body[: match.start()] + other + body[match.end() :]


def brackets(body):
    opened = []
    for place, letter in enumerate(body):
        if letter == "(":
            opened.append(place)
        elif letter == ")":
            yield opened.pop(), place + 1


def smaller(body):
    """Shorter texts, the shortest first."""
    lines = lines_of(body)
    body, found = "\n".join(lines), set()
    for first, last in spans(lines):
        for kept in ([], lines[first + 1 : last]):
            found.add("\n".join(lines[:first] + kept + lines[last + 1 :]))
    for place, line in enumerate(lines):
        if re.match(r"\} ?(Else|InReverse|InPost)", line):
            last = min(b for a, b in spans(lines) if a < place < b)
            found.add("\n".join(lines[:place] + lines[last:]))

    pairs = list(brackets(body))
    pairs += [m.span(1) for m in re.finditer(r"= (.*?)( @ \w+)?;$", body, re.M)]
    for start, end in pairs:
        inside = body[start:end]
        parts = re.findall(r"\w+(?:\.\w+)+(?![\w(])", inside)
        parts += [body[a:b] for a, b in pairs if start <= a and b <= end]
        for part in ["", "1", "True", "(True)", *parts]:
            found.add(body[:start] + part + body[end:])
    for match in re.finditer(r"\.(link|perm|p|q)\b", body):
        found.add(body[: match.start()] + body[match.end() :])
    shorter = [text for text in found if len(text) < len(body)]
    return sorted(shorter, key=lambda text: (len(text), text))
