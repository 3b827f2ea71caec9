"""Kernels that spread values under flags, in the templates of `patterns.py`."""


def repeated(rng, body, flag):
    """Runs `body` while any node has `flag`."""
    more = f"Exist(u: G.Nodes){{u.{flag}}}"
    return f"""[[
        Bool done = False;
        While (!done) {{
          [[done = True; ~ ]]
          {body}
          done = !{more};
        }} ~
        While ({more}) {{
          {body}
        }} ~
        Do {{
          {body}
        }} While ([[{more} ~ Count(u: G.Nodes)(u.{flag}) > [[0 ~ 1]] ]]); ~
        Bool more = True;
        While (more [[ ~ && level < limit]]) {{
          {body}
          more = False;
          Foreach (u: G.Nodes) {{
            more |= u.{flag};
          }}
        }}]]"""


def relaxation(rng):
    """Bellman-Ford and its kin, with flags and second copies."""
    kind, value = rng.choice(
        [("Int", "a"), ("Int", "a"), ("Long", "c"), ("Double", "x")]
    )
    length = "e.real" if kind == "Double" else "e.[[len ~ len ~ tilt]]"
    old = f"n.{value}"
    seeded = "(G == root) ? [[0 ~ 5]] : [[+INF ~ +INF ~ 25]]"
    operator, start, flags, offer = rng.choice(
        [
            *[
                (
                    "min=",
                    seeded,
                    "G == root",
                    f"{old} + {length} [[ ~ + n.val ~ + m.val]]",
                )
            ]
            * 3,
            ("min=", seeded, "G == root", f"{old} + [[1 ~ 2 ~ 0 ~ limit]]"),
            (
                "min=",
                seeded,
                "G == root",
                "[[level ~ level + 1 ~ 20 - level]]",
            ),
            ("min=", "G.mark ? G.val : +INF", "G.mark", f"{old} + {length}"),
            # Nodes that are still at an infinity make offers too.
            ("min=", seeded, "True", f"{old} + {length}"),
            ("max=", "G.mark ? 0 : -INF", "True", f"{old} - [[1 ~ e.len]]"),
            ("min=", "G.key", "True", f"{old} [[ ~ + {length} ~ + 1]]"),
            ("max=", "G.key", "[[True ~ G.mark]]", f"{old} [[ ~ - {length}]]"),
            (
                "max=",
                "(G == root) ? +INF : [[0 ~ -INF]]",
                "G == root",
                f"(({length} < {old}) ? {length} : {old})",
            ),
            (
                "min=",
                seeded,
                "G == root",
                f"(({length} > {old}) ? {length} : {old})",
            ),
            # These are not monotone, so the rounds matter.
            (
                "min=",
                seeded,
                "G == root",
                f"[[ |{old} - {length}| ~ 1 + |9 - {old}| ~ "
                f"(({old} > 6) ? {length} + 12 : 30 - {old})]]",
            ),
        ]
    )
    worst = "+INF" if operator == "min=" else "-INF"
    counted = "level" in offer or rng.random() < 0.15
    target = rng.choice(["nxt"] * 5 + [value] * ("level" in offer) * 8)
    update = f"<m.{target}; m.woken> {operator} <({offer}); True>;"
    if rng.random() < 0.1:
        update = f"<m.{target}; m.woken, m.p> {operator} <({offer}); True, n>;"

    def push(field):
        return f"""Foreach (m: n.{field})[[ ~ ~ (m.val > 2) ~ (m != n)]] {{
            Edge e = m.ToEdge();
            {update}
            [[ ~ ~ ~ ~ ~ s += 1; ~ m.b += 1;]]
          }}"""

    out, into = push("Nbrs"), push("InNbrs")
    edges = f"[[{out} ~ {into} ~ {out}\n{into}]]"
    copy = f"G.{value} = G.nxt;" * (target == "nxt")
    body = f"""{"level = level + 1;" * counted}
        [[Foreach (n: G.Nodes)(n.awake [[ ~ ~ && n.val > 1]]) {{
          {edges}
          [[ ~ ~ ~ ~ n.b = n.b + 1; ~ n.g = True;]]
        }} ~ Foreach (n: G.Nodes) {{
          If (n.awake) {{
            {edges}
          }}
        }}]]
        [[{copy}
        G.awake = G.woken;
        G.woken = False; ~ G.awake = G.woken;
        G.woken = False;
        {copy} ~ Foreach (v: G.Nodes) {{
          v.awake = v.woken [[ ~ ~ && v.val > 3]];
          v.woken = False;
          {copy.replace("G.", "v.")}
        }}]]
        [[ ~ ~ ~ ~ t = t + Count(v: G.Nodes)(v.awake);]]"""
    return f"""[[N_P<Bool> awake;
        N_P<Bool> woken;]]
        N_P<{kind}> nxt;
        Int level = 0;
        G.{value} = {start};
        G.awake = {flags};
        G.nxt = [[G.{value} ~ G.{value} ~ G.{value} ~ {worst}]];
        G.woken = [[False ~ G.awake ~ False ~ G.mark && G.awake]];
        {repeated(rng, body, "awake")}
        [[ ~ ~ i = level; ~ G.f = G.awake || G.woken;
            ~ G.g = G.nxt == G.{value};]]"""


def guarded_relaxation(rng):
    """A test that any offer may skip, but that keeps the run from stopping."""
    prepare, risky = rng.choice(
        [
            ("G.q = (G == root) ? NIL : G.link;", "m.q.[[key ~ OutDegree()]]"),
            ("G.q = (G == root) ? NIL : G.link;", "m.q.link.val"),
            ("G.b = (G == root) ? 0 : G.key;", "600 [[/ ~ %]] m.b"),
        ]
    )
    body = f"""Foreach (n: G.Nodes)(n.awake) {{
          Foreach (m: n.[[Nbrs ~ InNbrs]]) {{
            Edge e = m.ToEdge();
            Int offer = n.a + [[e.len ~ 1]];
            If ([[offer < m.a ~ m.a > offer ~ m != root]]) {{
              <m.nxt; m.woken, m.c> min= <offer; True, {risky}>;
            }}
          }}
        }}
        G.a = G.nxt;
        G.awake = G.woken;
        G.woken = False;"""
    return f"""N_P<Bool> awake;
        N_P<Bool> woken;
        N_P<Int> nxt;
        Int level = 0;
        {prepare}
        G.a = (G == root) ? 0 : +INF;
        G.nxt = G.a;
        G.awake = G == root;
        {repeated(rng, body, "awake")}"""


def flooding(rng):
    """Reachability, where a pull may stop at the first neighbour."""
    body = """level = level + 1;
        [[Foreach (n: G.Nodes)(n.awake) {
          Foreach (m: n.[[Nbrs ~ InNbrs]])([[!m.f ~ m.a == 0 && !m.f
              ~ !m.f && m.val > n.val - 9]]) {
            m.woken [[|= ~ =]] True;
            [[ ~ ~ m.c += 1; ~ m.b max= n.key;]]
          }
        } ~ Foreach (n: G.Nodes)(!n.f) {
          n.woken = Exist(m: n.InNbrs)[[ ~ (m.mark)]]{m.awake};
        }]]
        Foreach (n: G.Nodes)(n.woken) {
          n.f = True;
          n.a = level;
        }
        G.awake = G.woken;
        G.woken = False;"""
    return f"""N_P<Bool> awake;
        N_P<Bool> woken;
        Int level = 0;
        G.awake = [[G == root ~ G.val > 16]];
        G.f = G.awake;
        {repeated(rng, body, "awake")}"""
