"""Kernels in the shapes that the optimisations look for, in many spellings.

In a template, `[[one ~ other]]` is a choice, and such choices nest. The early
alternatives fit the pattern; later ones often just miss it.
"""

import re

import relaxations
import rounds
import searches

INNERMOST = re.compile(r"\[\[(?!\[)((?:(?!\[\[).)*?)\]\]", re.DOTALL)


def expand(rng, template):
    def choose(match):
        options = match[1].split("~")
        # The first is likeliest, so that most spellings miss by little.
        return rng.choice(options[:1] * len(options) + options).strip()

    while "[[" in template:
        template = INNERMOST.sub(choose, template)
    # A statement may be broken over lines here, but not in a kernel.
    lines = [""]
    for part in filter(None, map(str.strip, template.splitlines())):
        lines[-1] = f"{lines[-1]} {part}".strip()
        if part.endswith((";", "{")) or lines[-1] == "}":
            lines.append("")
    return "\n".join(lines)


def infinite_sums(rng):
    """Infinite terms, in each kind of place that a sum can go to."""

    def statement():
        return """[[G.b = G.[[a + G.val ~ val - G.a ~ a - G.link.a]];
            ~ G.c = [[G.c + G.a ~ |G.a| + 1 ~ -G.a]]; ~
            s = Sum(n: G.Nodes)(n.key < [[5 ~ 12]]){n.a}; ~
            Foreach (n: G.Nodes)[[ ~ (n.mark)]] {
              n.[[b ~ c]] = [[Sum ~ Min]](m: n.[[Nbrs ~ InNbrs]]){m.a + 2};
            } ~ Foreach (n: G.Nodes)[[ ~ (n.mark)]] {
              Foreach (m: n.[[Nbrs ~ InNbrs]]) {
                Edge e = m.ToEdge();
                [[m.b += n.a; ~ n.b += m.a; ~ m.c += 1; ~ e.w += m.a;]]
              }
            } ~ [[Foreach ~ For]] (n: G.Nodes)(n.key < 14) {
              [[n.link.b += n.a; ~ i += n.a; ~ sums[n.link] += n.a;]]
            } ~ G.d = sums[G] + 1; ]]"""

    body = "\n".join(statement() for _ in range(rng.randint(2, 4)))
    return f"""Map<Node, Int> sums;
        G.a = (G.val > 16) ? +INF : [[G.key ~ ((G.val < 2) ? -INF : G.key)]];
        [[G.b = G.perm.a; ~ ]]
        [[{body} ~ Int level = 0;
        While (level < limit) {{
          {body}
          level = level + 1;
        }}]]"""


def signed_zeros(rng):
    """Minima and maxima of 0.0 and -0.0, whose sign a division shows."""
    best, update = rng.choice([("Min", "min="), ("Max", "max=")])
    return f"""G.x = (G.val - [[9 ~ 3 ~ 30]]) * 0.0;
        G.y = [[{"+INF" if best == "Min" else "-INF"} ~ G.perm.x]];
        [[z = {best}(n: G.Nodes)[[ ~ (n.mark)]]{{n.x}}; ~
        <z; r> {update} <root.x; root>; ~
        [[Foreach ~ For]] (n: G.Nodes) {{
          [[n.link.y {update} n.x; ~ z [[{update} ~ +=]] n.x; ~
          n.y = {best}(m: n.InNbrs){{m.x}}; ~ Foreach (m: n.Nbrs) {{
            m.y [[{update} ~ +=]] n.x;
          }}]]
        }}]]
        G.y = 1.0 / G.y;
        z = 1.0 / z;"""


def iteration(rng):
    """PageRank and its kin: per-node terms, deferred writes, copies."""
    term = """[[m.x / m.OutDegree() ~ m.x / (m.InDegree() + 1)
        ~ m.x * 0.25 + m.val
        ~ (m.x + n.x) / 8.0 ~ m.x / (level + 2) ~ m.link.x / 4.0
        ~ (Double) (60 / m.OutDegree()) ~ (m.mark ? m.x / 4.0 : z)
            ~ m.y / m.key]]"""
    return f"""N_P<Double> nxt;
        G.x = [[1.0 ~ G.val * 0.5]];
        Int level = 0;
        Do {{
          Double change = 0.0;
          [[Foreach (n: G.Nodes)[[ ~ (n.mark)]] {{
            Double fresh = 0.25 + 0.5 * Sum(m: n.InNbrs)[[
                ~ (m.val > 3)]]{{{term}}};
            change += |fresh - n.x|;
            n.x <= fresh @ n;
            [[ ~ n.y <= n.x @ n;]]
          }} ~ Foreach (n: G.Nodes)[[ ~ (n.val > level)]] {{
            n.nxt = [[Sum ~ Avg]](m: n.InNbrs){{{term}}} [[ ~ + n.nxt]];
          }}
          G.x = G.nxt;
          [[ ~ G.nxt = 0.0; ~ G.y = G.nxt;]] ~ [[G.nxt = 0.25; ~ ]]
          Foreach (m: G.Nodes) {{
            Foreach (n: m.Nbrs) {{
              n.nxt += {term};
            }}
          }}
          Foreach (n: G.Nodes) {{
            change += |n.nxt - n.x|;
            n.x = n.nxt;
          }}]]
          z = change;
          level = level + 1;
        }} While (level < limit [[ ~ && z > 0.3]]);"""


def guarded_term(rng):
    """A per-node term that would trap on nodes that no edge asks about."""
    return """Foreach (n: G.Nodes) {
          n.a = Sum(m: n.[[InNbrs ~ Nbrs]])[[(m.val > 0){100 / m.val}
              ~ (m.opt != NIL){m.opt.val * 3} ~ (m.val > n.val){77 % m.val}]];
          n.b = Sum(m: n.InNbrs){m.key [[/ ~ %]] m.OutDegree()};
        }"""


def fusion(rng):
    """Loops in a row, some of which must not become one."""

    def loop():
        into, source = rng.choice("ab"), rng.choice("ab")
        other = "ab".replace(into, "")
        return f"""[[G.{into} = G.{source} [[ ~ + G.val ~ + i]];
            ~ G.{into} = [[0 ~ G.key]]; ~
            i = [[Sum ~ Max]](n: G.Nodes){{n.{source}}} % 17; ~
            root.{into} = [[i ~ root.link.{source} + 1]]; ~
            Foreach (n: G.Nodes)[[ ~ (n.mark) ~ (n.{source} > 6)]] {{
              n.{into} = [[n.{source} + 1 ~ n.link.{other} ~ root.{other}
                  ~ Sum(m: n.Nbrs){{m.{other}}} % 23]];
            }} ~ Foreach (n: G.Nodes) {{
              [[n.link.{into} += n.{other}; ~ n.perm.{into} = n.{other};
                  ~ n.{into} <= n.perm.{into} @ n; ~ i += n.{source};]]
            }}]]""".replace(
            "[[G.", "[[ ~ G.", 1
        )

    loops = "\n".join(loop() for _ in range(rng.randint(5, 10)))
    return f"""[[ ~ N_P<Int> b;]]
        G.a = G.val;
        G.b = G.key;
        [[{loops} ~ Int level = 0;
        While (level < limit) {{
          {loops}
          level = level + 1;
        }}]]"""


def chains(rng):
    """Pointer chasing, under conditions, through temporaries and into NIL."""

    def chain(start):
        steps = rng.choices(
            ["p", "p", "p", "link", "perm"], k=rng.randint(1, 5)
        )
        return ".".join([start, *steps])

    return f"""G.p = [[G.link ~ G.perm]];
        G.a = G.val;
        Int level = 0;
        Do {{
          Foreach (n: G.Nodes)[[ ~ (n.mark) ~ (n.p.p != n.p)]] {{
            Node near = {chain("n")};
            [[n.b = {chain("near")}.a + {chain("n")}.a; ~
            If (near.a > 8) {{
              n.b = {chain("near")}.key;
            }} ~ If (near.opt != NIL) {{
              Node far = near.opt;
              n.b = (far.opt == NIL) ? -1 : far.opt.a;
            }} ~ n.b = Sum(m: n.[[Nbrs ~ InNbrs]]){{{chain("m")}.a}}; ~
            While (near.link != near) {{
              near = near.link;
              n.b = n.b + near.val;
            }}]]
            [[ ~ {chain("near")}.c [[+= ~ max=]] n.a;
                ~ <near.d; near.q> max= <n.key; {chain("n")}>;]]
            [[n.p <= {chain("n")} @ n; ~ ]]
            [[ ~ n.a <= (n.a + n.p.a) % 50 @ n;]]
          }}
          [[ ~ For (n: G.Nodes) {{
            n.p = n.p.p;
          }}]]
          level = level + 1;
        }} While (level < limit);"""


def intersection(rng):
    """Nested neighbour loops with an edge test."""

    def row():
        return "[[Nbrs ~ Nbrs ~ InNbrs]]"

    def order(a, b):
        return f"""[[({a} > {b}) ~ ~ ({a} < {b}) ~ ({a} >= {b}) ~ ({a} != {b})
            ~ ({a}.key > {b}.key) ~ ({a}.mark)]]"""

    count = "[[s += 1; ~ n.a += 1; ~ k.a += 1; ~ s += k.val; ~ m.c += k.key;]]"
    return f"""Foreach (n: G.Nodes)[[ ~ (n.mark)]] {{
          Foreach (m: n.{row()}){order("m", "n")} {{
            [[Foreach (k: n.{row()}){order("k", "m")} {{
              If ([[m.HasEdgeTo(k) ~ k.HasEdgeTo(m) ~ m.HasEdgeFrom(k)
                  ~ !m.HasEdgeTo(k) ~ m.HasEdgeTo(k) && k.mark
                  ~ m.HasEdgeTo(k) || k.mark]]) {{
                {count}
              }}[[ ~ ~ Else {{
                t += 1;
              }}]]
              [[ ~ ~ t += 2;]]
            }} ~ Foreach (k: m.{row()}){order("k", "m")} {{
              If ([[n.HasEdgeTo(k) ~ k.HasEdgeTo(n)]]) {{
                [[{count} ~ Edge e = k.ToEdge();
                s += e.len;]]
              }}
            }} ~ Foreach (k: n.CommonNbrs(m)){order("k", "m")} {{
              {count}
            }} ~ Foreach (k: n.{row()}) {{
              Foreach (j: m.{row()})(j == k) {{
                {count}
              }}
            }} ~ s += Count(k: m.{row()})(n.HasEdgeTo(k));]]
          }}
        }}"""


def levels(rng):
    """Breadth-first search with sums up and down, as in betweenness."""
    search = """InBFS (n: [[G ~ G^]].Nodes From start)[[(n != start) ~ ]][[ ~
        ~ [n.val > 2] ~ [n.b == 0] ]] {
          [[n.c = Sum(m: n.UpNbrs){m.c % 1000};
              ~ n.c = 1 + Count(m: n.UpNbrs)(m.mark);
              ~ n.f = Exist(m: n.UpNbrs){m.f || m.mark};
              ~ Foreach (m: n.UpNbrs) {
            Edge e = m.ToEdge();
            e.w += 1;
          } ~ Foreach (m: n.Nbrs)(m.val == 3) {
            m.b max= 1;
          }]]
          [[ ~ s += 1; ~ n.g = True;]]
        }[[ InReverse [[ ~ (n.val > 1)]] {
          n.a = (1 + Sum(m: n.DownNbrs){m.a [[ ~ + (Int) n.c]]}) % 100;
        } ~ ]]"""
    return f"""[[Node start = root;
        start.c = 1;
        {search} ~ For (start: G.Nodes)(start.key < 6) {{
          start.c = 1;
          {search}
        }} ~ Foreach (start: G.Nodes)(start.key < 12) {{
          Long seen = 0;
          [[InBFS (n: G.Nodes From start)[[ ~ [n.val > 2] ]] {{
            seen += n.val [[ ~ + Count(m: n.UpNbrs)]] @ n;
          }} ~ InDFS (n: G.Nodes From start)[[ ~ [n.val > 2] ]] {{
            seen = (seen * 3 + n.val) % 1009;
          }}]]
          start.d = seen;
        }}]]"""


def collections(rng):
    """Collections that are shared, private to an iteration, or a property."""
    kind, add = rng.choice(
        [
            ("Node_Set", "Add"),
            ("Node_Set", "Add"),
            ("Node_Order", "PushBack"),
            ("Node_Seq", "PushBack"),
            ("Node_Seq", "PushFront"),
        ]
    )
    return rng.choice(
        [
            f"""{kind} bag;
        [[Foreach ~ For]] (n: G.Nodes)([[n.mark ~ n.val > 15]]) {{
          [[bag.{add}(n); ~ bag.{add}(n.link); ~ For (m: n.Nbrs) {{
            bag.{add}(m);
          }}]]
        }}
        i = bag.Size();
        [[Foreach (n: bag.Items) {{
          [[n.a += 1; ~ n.link.a += n.val; ~ s += Sum(m: n.Nbrs){{m.key}};]]
        }} ~ For (n: bag[[ ~ ^]].Items) {{
          s = (s * 3 + n.key) % 1009;
        }} ~ Foreach (n: G.Nodes) {{
          n.a = Count(m: n.InNbrs)(bag.Has(m));
        }}]]""",
            f"""Foreach (n: G.Nodes) {{
          {kind} bag;
          For (m: n.Nbrs) {{
            [[bag.{add}(m); ~ bag.{add}(m.link); ~ For (k: m.InNbrs) {{
              bag.{add}(k);
            }}]]
          }}
          n.a = bag.Size();
          For (m: bag.Items) {{
            [[n.b = (n.b * 3 + m.key) % 1009; ~ m.c += n.val @ n;]]
          }}
        }}""",
            f"""N_P<{kind}> bag;
        Foreach (n: G.Nodes) {{
          For (m: n.[[Nbrs ~ InNbrs]])[[ ~ (m > n) ~ (m.key > n.key)]] {{
            [[n.bag.{add}(m); ~ n.bag.{add}(m); ~ m.bag.{add}(n);]]
          }}
        }}
        Foreach (n: G.Nodes) {{
          Foreach (m: n.bag.Items) {{
            [[Foreach (k: m.bag.Items)(n.bag.Has(k)) {{
              [[s += 1; ~ k.a += n.val;]]
            }} ~ n.a += m.bag.Size(); ~ m.a += 1;]]
          }}
        }}""",
            """N_P<Node_Set> near;
        Foreach (n: G.Nodes)[[ ~ (n.val > 2)]] {
          [[Foreach ~ For]] (m: n.[[Nbrs ~ Nbrs ~ InNbrs]])[[ ~ (m > n)
              ~ (m.key > n.key) ~ (m.OutDegree() > 1)]] {
            n.near.Add([[m ~ m ~ m ~ m.link]]);
          }
        }
        Int level = 0;
        Do {
          [[Foreach ~ Foreach ~ For]] (n: G.Nodes)[[ ~ (n.mark)]] {
            [[Foreach ~ For]] (m: n.[[near.Items ~ Nbrs ~ InNbrs]]) {
              [[Foreach (k: m.near.Items)([[n.near.Has(k) ~ k.near.Has(n)
                  ~ n.HasEdgeTo(k) ~ k > n && n.near.Has(k)]]) {
                [[s += 1; ~ k.a += n.val; ~ n.b += k.key;]]
              } ~ n.a += m.near.Size() + m.val; ~
              n.b += m.link.near.Size(); ~ h |= m.near.Has(n.opt);]]
            }
          }
          level = level + 1;
        } While (level < [[1 ~ limit]]);
        [[ ~ i = root.near.Size();]]""",
            """Foreach (n: G.Nodes) {
          Map<Int, Int> votes;
          For (m: n.[[Nbrs ~ InNbrs]]) {
            votes[m.[[val ~ link.val]] % 5] += [[1 ~ m.key]];
          }
          n.a = (votes.Size() > 0) ? votes.[[GetMaxKey ~ GetMinKey]]() : -1;
          n.b = votes[2];
        }""",
            """Map<Node, Int> votes;
        [[Foreach ~ For]] (n: G.Nodes)[[ ~ (n.mark)]] {
          votes[n.link] += n.val;
        }
        [[Foreach (n: G.Nodes) {
          n.a = votes.HasKey(n) ? votes[n] : -1;
        } ~ While (votes.Size() > 0) {
          Node best = votes.[[GetMinKey ~ GetMaxKey]]();
          votes.Remove(best);
          i = i + 1;
          best.a = i;
        }]]""",
            """Node_Seq queue;
        queue.PushBack(root);
        root.f = True;
        While (queue.Size() > 0) {
          Node n = queue.[[PopFront ~ PopBack]]();
          i = i + 1;
          n.a = i;
          For (m: n.[[Nbrs ~ InNbrs]])(!m.f) {
            m.f = True;
            queue.[[PushBack ~ PushFront]](m);
          }
        }""",
        ]
    )


def spread_collections(rng):
    """Maps and lists that parallel loops both fill and read, over rounds."""
    kind = rng.choice(["Node_Seq", "Node_Order"])
    key = "[[n.key ~ n.val % 4 ~ n.link.val ~ n.a]]"
    return rng.choice(
        [
            f"""Map<Int, Int> sizes;
        Map<Int, Int> other;
        Int level = 0;
        Do {{
          [[ ~ sizes.Clear();]]
          Foreach (n: G.Nodes)[[ ~ (n.mark)]] {{
            [[sizes[{key}] += n.val; ~ Foreach (m: n.Nbrs) {{
              sizes[m.key] += 1;
            }}]]
            [[other[n.val] += n.key; ~ ]]
          }}
          Foreach (n: G.Nodes) {{
            [[n.b += sizes[{key}]; ~ n.a = sizes[other[n.val] % 9]; ~
            n.b += Sum(m: n.InNbrs)(sizes.HasKey(m.val)){{sizes[m.val]}}; ~
            n.a = sizes[sizes[n.key] % 7]; ~ n.a = sizes.Size() + other[3];]]
          }}
          [[i += sizes.Size() + sizes[level]; ~ sizes.Remove(level); ~
          If (sizes.Size() > 0) {{
            i += sizes.[[GetMaxKey ~ GetMinKey]]();
          }}]]
          level = level + 1;
        }} While (level < [[limit ~ 1]]);""",
            f"""{kind} now;
        {kind} next;
        now.PushBack(root);
        Int level = 0;
        While (level < limit) {{
          Foreach (n: now.Items) {{
            n.a += 1;
            [[Foreach (m: n.Nbrs)(m.key < 6) {{
              next.[[PushBack ~ PushFront]](m);
            }} ~ next.PushBack(n.link);]]
          }}
          [[ ~ Foreach (n: G.Nodes)(next.Has(n.link)) {{
            n.b += 1;
          }}]]
          now = next;
          [[next.Clear(); ~ ]]
          i += now.Size();
          level = level + 1;
        }}""",
        ]
    )


def edge_loops(rng):
    """Edge properties, reached from either end and from the list of all."""

    def loop():
        return """[[Foreach (e: G.Edges) {
              Node n = e.[[FromNode ~ ToNode]]();
              [[e.w = e.w + n.a; ~ n.a += e.w; ~ s += e.w * n.val;]]
            } ~ Foreach (n: G.Nodes) {
              Foreach (e: n.[[OutEdges ~ InEdges]]) {
                [[e.w = (e.w + n.a) % 50; ~ n.b += e.w;]]
              }
            } ~ Foreach (n: G.Nodes) {
              Foreach (m: n.[[InNbrs ~ Nbrs]]) {
                Edge e = m.ToEdge();
                [[n.b += e.w; ~ e.w = m.a - n.val; ~ e.w <= e.w + m.a @ n;
                    ~ m.b max= e.w;]]
              }
            } ~ G.w = G.w + G.tilt;]]"""

    return "G.a = G.key;\nG.w = G.len;\n" + "\n".join(loop() for _ in range(4))


PATTERNS = {
    relaxations.relaxation: 8,
    relaxations.guarded_relaxation: 2,
    infinite_sums: 3,
    signed_zeros: 1.5,
    rounds.pulled_fixed_point: 5,
    rounds.pushed_fixed_point: 5,
    rounds.local_rules: 6,
    rounds.scattered_sums: 1.5,
    searches.many_searches: 2,
    searches.uniform_levels: 1.5,
    searches.counted_levels: 2,
    searches.values_at_nodes: 2,
    searches.reachability: 1.5,
    relaxations.flooding: 2,
    iteration: 3,
    guarded_term: 1,
    fusion: 2,
    chains: 3,
    intersection: 3,
    levels: 3,
    collections: 4,
    spread_collections: 2,
    edge_loops: 1,
}


def patterned(rng):
    pattern = rng.choices(list(PATTERNS), PATTERNS.values())[0]
    return expand(rng, pattern(rng))
