"""Kernels that run in rounds, in the templates of `patterns.py`."""


def until_settled(body):
    """Runs `body` until it leaves `changed` false and `moves` at zero."""
    return f"""[[Bool changed = True;
        While ([[changed ~ changed && level < limit ~ level < G.NumNodes() - 1
            ~ changed && level [[< ~ <=]] G.NumNodes() - [[1 ~ 2 ~ 3 ~ 0]]
            ]]) {{
          changed = False;
          Int moves = 0;
          {body}
          [[changed = changed || moves > 0; ~ If (moves [[!= 0 ~ > 1]]) {{
            changed = True;
          }}]]
          level = level + 1;
        }} ~ Bool again;
        Do {{
          Bool changed = False;
          Int moves = 0;
          {body}
          again = changed || moves [[> 0 ~ >= 1 ~ >= 2]];
          level = level + 1;
        }} While (again [[ ~ && level < G.NumNodes() - [[1 ~ 2]] ]]);]]
        [[ ~ ~ ~ ~ i = level;]]"""


NOTE = "[[changed |= True; ~ moves += 1; ~ changed |= n.mark;]]"


def choose_problem(rng):
    """The type, the property, the start, the offer from `m`, and the order."""
    seeded = "(G == root) ? 0 : [[+INF ~ +INF ~ 40]]"
    return rng.choice([
        ("Int", "a", seeded, "m.a + [[e.len ~ 1 ~ e.tilt ~ n.val]]", "<"),
        ("Int", "a", seeded, "m.a + e.len [[ ~ ~ * 200000000]]", "<"),
        ("Int", "a", "G.key", "m.a [[ ~ + e.len]]", "<"),
        ("Long", "c", "G.key", "m.c [[ ~ - e.len]]", ">"),
        ("Double", "x", seeded, "m.x + e.real", "<"),
        ("Double", "x", "(G.val - 4) * [[0.0 ~ 1.0]]", "m.x [[ ~ + 0.5]]", "<"),
        (
            "Double", "x", "(G == root) ? 1.0 : [[0.0 ~ 0.0 ~ -1.0]]",
            "m.x * [[((e.len > 3) ? 0.5 : 0.25) ~ ((e.len > 6) ? 0.0 : 0.5) ~ "
            "((e.len > 6) ? -0.5 : 0.5) ~ 0.5]]", ">",
        ),
        ("Node", "p", "[[G ~ G.perm ~ G.opt]]", "m.p", rng.choice("<>")),
        (
            "Int", "a", "(G == root) ? +INF : 0",
            "((e.len < m.a) ? e.len : m.a)", ">",
        ),
        ("Int", "a", seeded, "[[ |m.a - e.len| ~ m.a / 2 + level]]", "<"),
    ])


def pulled_fixed_point(rng):
    """Each node takes the best offer, by a reduction or by comparing."""
    kind, v, start, offer, better = choose_problem(rng)
    update = "min=" if better == "<" else "max="
    worst = {"<": "+INF", ">": "-INF"}[better] if kind != "Node" else f"n.{v}"
    row = f"""(m: n.[[InNbrs ~ Nbrs]])[[ ~ ~ (m.mark) ~ (m != n)
        ~ (m.{v} != {worst}) ~ (m.{v} {better} n.{v})]]"""
    gather = f"""[[Foreach {row} {{
          Edge e = m.ToEdge();
          best {update} {offer} @ m;
        }} ~ best {update} {"Min" if better == "<" else "Max"}(m: n.InNbrs)
            {{m.{v}}} {"[[+ 1 ~ + 2 ~ - 0]]" * (kind != "Node")}; ~ For {row} {{
          Edge e = m.ToEdge();
          {kind} offer = {offer};
          If (offer [[{better} ~ {better}=]] [[best ~ best ~ n.{v}]]) {{
            best = offer;
            [[ ~ ~ ~ via = m;]]
          }}
        }}]]"""
    commit = rng.choice([
        (f"""If (best {better} n.{v} [[ ~ ~ && n.val > 2]]) {{
              n.{v} <= best @ n;
              {NOTE}
              [[ ~ ~ n.q = via; ~ n.g = True; ~ n.b += 1;]]
            }}""", ""),
        (f"""If (n.{v} {better} best) {{
              best = n.{v};
            }}
            changed |= best != n.{v};
            n.{v} <= best @ n;""", ""),
        ("n.nxt = best;", f"""Foreach (n: G.Nodes)(n.nxt {better} n.{v}) {{
              n.{v} = n.nxt;
              {NOTE}
            }}"""),
        (f"n.nxt = (best {better} n.{v}) ? best : n.{v};",
         f"""moves = Count(n: G.Nodes)(n.nxt != n.{v});
            G.{v} = G.nxt;"""),
    ])
    body = f"""Foreach (n: G.Nodes)[[ ~ ~ (n.val > 1) ~ (n.{v} == {worst})]] {{
          {kind} best = [[n.{v} ~ {worst}]];
          Node via = NIL;
          {gather}
          [[ ~ ~ {gather}]]
          {commit[0]}
        }}
        {commit[1]}"""
    return f"""N_P<{kind}> nxt;
        Int level = 0;
        G.{v} = {start};
        G.nxt = [[G.{v} ~ G.{v} ~ G.perm.{v}]];
        {until_settled(body)}
        [[ ~ ~ G.f = G.nxt == G.{v};]]"""


def pushed_fixed_point(rng):
    """Senders are all nodes, the members of a set, or those that compare so."""
    kind, v, start, offer, better = choose_problem(rng)
    update = "min=" if better == "<" else "max="
    worst = {"<": "+INF", ">": "-INF"}[better] if kind != "Node" else f"G.{v}"

    def push(senders, action):
        return f"""Foreach (m: {senders} {{
              Foreach (n: m.[[Nbrs ~ InNbrs]])[[ ~ ~ (n.mark)]] {{
                Edge e = n.ToEdge();
                {kind} offer = {offer};
                {action}
              }}
            }}"""

    def improving(also):
        return f"""If (offer [[{better} ~ {better} ~ !=]] n.{v}) {{
              n.nxt {update} offer;
              {also}
            }}"""

    plain = f"n.nxt {update} offer;"
    body = rng.choice([
        f"""{push("G.Nodes)[[ ~ (m.val > 1)]]", improving(NOTE))}
        G.{v} = G.nxt;""",
        f"""Foreach (e: G.Edges) {{
          Node m = e.[[FromNode ~ ToNode]]();
          Node n = e.[[ToNode ~ FromNode]]();
          {kind} offer = {offer};
          {improving(NOTE)}
        }}
        G.{v} = G.nxt;""",
        f"""[[G.nxt = G.{v}; ~ ]]
        {push("G.Nodes)", plain)}
        changed = Exist(n: G.Nodes){{n.nxt {better} n.{v}}};
        G.{v} = G.nxt;""",
        f"""[[G.nxt = {worst}; ~ ]]
        {push("G.Nodes)(m.awake)", plain)}
        Foreach (n: G.Nodes) {{
          n.awake = n.nxt {better} n.{v} [[ ~ ~ && n.val > 2]];
          If ([[n.awake ~ n.nxt {better} n.{v}]]) {{
            n.{v} = n.nxt;
            {NOTE}
          }}
        }}""",
        f"""{push("now.Items)", improving("later.Add(n);"))}
        [[Foreach (n: later.Items) {{
          n.{v} = n.nxt;
        }} ~ G.{v} = G.nxt;]]
        now = later;
        [[later.Clear(); ~ later.Clear(); ~ later.Clear();
        now.Remove(root);]]
        moves = now.Size();""",
    ])
    return f"""N_P<{kind}> nxt;
        N_P<Bool> awake;
        Node_Set now;
        Node_Set later;
        Int level = 0;
        G.{v} = {start};
        G.nxt = [[G.{v} ~ G.{v} ~ {worst} ~ G.perm.{v}]];
        G.awake = [[G == root ~ True ~ G.mark]];
        now.Add(root);
        [[ ~ now.Add(root.perm); ~ later.Add(root.link);]]
        {until_settled(body)}
        [[ ~ ~ G.f = G.nxt == G.{v}; ~ G.f = G.awake; ~ s = now.Size();]]"""


def local_rules(rng):
    """Rounds whose values depend on their order, with few changes in each."""

    def step():
        into, other = rng.sample("ab", 2)
        return f"""[[Foreach (n: G.Nodes)[[(n.{into} < 9) ~ ~ (n.f)]] {{
              Int seen = [[Max ~ Min ~ Sum]](m: n.[[Nbrs ~ InNbrs]])[[
                  ~ (m.f) ~ (m.key > n.key)]]{{m.[[{into} ~ {other}]] % 10}};
              If (seen [[> n.{into} ~ == 3 ~ == level]] && seen < 10) {{
                n.{into} <= [[seen ~ n.{into} + 1 ~ level]] @ n;
                {NOTE}
              }}
            }} ~ Foreach (n: G.Nodes)(n.f && n.{other} [[< 3 ~ <= level]]) {{
              n.f = False;
              {NOTE}
              Foreach (m: n.[[Nbrs ~ InNbrs]]) {{
                [[m.{into} += -1; ~ m.{into} min= n.val; ~ m.g |= True;
                    ~ <m.{into}; m.g> max= <n.key % 7; True>;]]
              }}
            }} ~ Foreach (n: G.Nodes)(n.f) {{
              If (All(m: n.Nbrs){{!m.f || m.key <= n.key}}) {{
                n.f <= False @ n;
                n.{into} = [[Count(m: n.InNbrs)(m.f) ~ n.link.{other}
                    ~ root.{other}]];
                {NOTE}
              }}
            }} ~ If (level != 2) {{
              N_P<Int> fresh;
              [[G.fresh = G.{into}; ~ root.fresh = level; ~ ]]
              Foreach (n: G.Nodes)(n.mark) {{
                n.{into} = (n.fresh + Count(m: n.Nbrs)(m.fresh > 1)) % 4;
              }}
            }} ~ G.g = [[G.f && G.{into} <= level ~ G.{into} > G.{other}
                ~ False ~ G.f || G.val > level]]; ~
            G.{into} = [[G.{other} ~ G.g ? 0 : G.{into} ~ level % 2]]; ~
            [[root.{into} = level % 3; ~ root.link.f = False;]] ~
            s = s + [[Count(n: G.Nodes)(n.f) ~ Sum(n: G.Nodes){{n.{into}}}
                ~ Max(n: G.Nodes)(n.g){{n.val}} % 7
                ~ Count(n: G.Nodes)(n.f && n.{into} > level)]]; ~
            If ([[Exist ~ All]](n: G.Nodes){{n.[[g ~ f]]}}) {{
              [[t = t * 2 % 1009 + 1; ~ G.{into} = G.{into} % 4;]]
            }} ~ Foreach (n: G.Nodes)(n.{into} == 2) {{
              Foreach (e: n.OutEdges) {{
                [[e.w = n.{other}; ~ n.c += e.w; ~ t += 1;]]
              }}
            }}]]"""

    body = "\n".join(step() for _ in range(rng.randint(2, 4)))
    return f"""Int level = 0;
        G.a = [[G.val % 5 ~ (G == root) ? 7 : 0 ~ G.OutDegree()]];
        G.b = G.key % 4;
        G.f = [[True ~ G.mark]];
        While (level < limit + 6) {{
          Bool changed = False;
          Int moves = 0;
          [[{body} ~ Int turn = 0;
          Do {{
            {body}
            turn = turn + 1;
          }} While (changed && turn < 3);]]
          i = (i * 3 + moves + (changed ? 1 : 0)) % 1009;
          level = level + 1;
        }}"""


def scattered_sums(rng):
    """Every node sends a term along all of its edges, round after round."""
    send = """[[m.b += [[n.a ~ n.a % 3 + n.val ~ n.Degree() ~ e.len ~ m.val]];
        ~ m.x += n.val * 0.25; ~ m.c [[min= ~ max=]] n.a; ~ m.f |= n.mark;
        ~ <m.c; m.g> min= <n.key; n.mark>; ~ t += 1;]]"""
    row = f"""Foreach (m: n.[[Nbrs ~ InNbrs]])[[ ~ ~ (m.mark)]] {{
              Edge e = m.ToEdge();
              {send}
            }}"""
    return f"""Int level = 0;
        G.a = G.key % 5;
        While (level < limit) {{
          Foreach (n: G.Nodes)[[ ~ ~ (n.mark)]] {{
            {row}
            [[ ~ ~ n.d += 1;]]
          }}
          G.a = (G.a + G.b) % 7;
          level = level + 1;
        }}"""
