"""Kernels with breadth-first searches, in the templates of `patterns.py`."""

SEARCH = "InBFS (n: [[G ~ G^]].Nodes From start)"


def many_searches(rng):
    """A search from each of many nodes, in turn or in parallel."""
    search = "InBFS (n: [[G ~ G^]].Nodes From [[start ~ start.perm]])"
    return f"""[[For (start: G.Nodes)[[(start.p == NIL) ~ (start.mark)
            ~ (!start.f && i < 5)]] {{
          i = i + 1;
          {search}[[ ~ [n.p == NIL] ~ [n.val > 2] ]] {{
            n.p = start;
            n.f = True;
            [[ ~ n.a = i; ~ s += n.val; ~ n.b += Count(m: n.UpNbrs);]]
          }}
          [[ ~ start.c = s;]]
        }} ~ Node_Set starts;
        Foreach (n: G.Nodes)(n.key < 9) {{
          starts.Add(n);
        }}
        Foreach (start: [[starts.Items) ~ G.Nodes)(start.key < 9)]] {{
          N_P<Int> hops;
          Long farness = 0;
          {search}(n != start) {{
            n.hops = 1 + Count(m: n.UpNbrs)(m.hops > 1);
            farness += n.hops @ n;
            [[ ~ n.a += n.hops @ start; ~ t += 1; ~ i max= n.hops;]]
          }}
          start.d = farness;
          [[ ~ s += farness; ~ h |= farness > 9;]]
        }}]]"""


def count_hops():
    """A visit in which one parent may stand for all."""
    return """[[n.hops = [[Min ~ Max]](m: n.UpNbrs)[[ ~ (m.hops >= 0)]]
                {m.hops [[ ~ * 2 % 5 ~ [[* 3 ~ + m.val]] ]]} % 100
                + [[1 ~ 2 ~ start.val ~ [[3 ~ n.val]] ]]; ~
            Foreach (m: n.UpNbrs) {
              [[n.hops = m.hops % 9 + 1; ~ n.hops max= m.hops + 1;
                  ~ n.hops += 1;]]
            } ~ If (Exist(m: n.UpNbrs){m.hops [[< 2 ~ == 0]]}) {
              n.hops = 1;
            } [[Else {
              n.hops = 0;
            } ~ ]] ~ n.hops = Count(m: n.UpNbrs);]]"""


def uniform_levels(rng):
    """One search whose levels may each hold one value."""
    return f"""N_P<Int> hops;
        Node start = root;
        G.hops = [[0 ~ G.val ~ 3]];
        {SEARCH}[[(n != start) ~ ~ (n.val > 1) ~ [n.val > 1] ]] {{
          {count_hops()}
          [[ ~ s += n.hops; ~ n.x = Min(m: n.UpNbrs){{m.x}} * 0.5;]]
        }}[[ ~ ~ InReverse {{
          n.b = n.hops + Count(m: n.DownNbrs);
        }}]]
        G.a = G.hops;"""


def counted_levels(rng):
    """Many searches, of which only the sizes of the levels may matter."""
    declared = rng.random() < 0.5
    total = """[[far += n.hops; ~ most max= n.hops; ~ part += 0.25 * n.hops;
        ~ far += 1; ~ any |= n.hops == 2; ~ far += n.val; ~ most = 1;]]"""
    loop = "[[For ~ Foreach]]" if declared else "For"
    body = f"""{"N_P<Int> hops;" * declared}
          [[start.hops = 0; ~ G.hops = 1; ~ ~ start.hops = start.val;]]
          Long far = [[0 ~ start.val]];
          Int most = 0;
          Double part = 0;
          Bool any = False;
          {SEARCH}[[(n != start) ~ (start != n) ~ [[ ~ (n != root)]] ]] {{
            {count_hops()}
            {total}
            [[ ~ far += 3; ~ If (n.hops > 1) {{
              far += 7;
            }}]]
          }}
          start.c = far + most * 1000 + (any ? 500 : 0);
          start.x = part;
          [[ ~ s += far; ~ ~ start.b = start.hops;]]"""
    return f"""{"N_P<Int> hops;" * (not declared)}
        Node_Seq starts;
        For (n: G.Nodes)[[ ~ (n.mark)]] {{
          starts.PushBack(n);
        }}
        {loop} (start: [[starts.Items ~ G.Nodes]])[[ ~ ~ (start.val > 1)
            ~ (start.c == 0)]] {{
          {body}
        }}"""


def values_at_nodes(rng):
    """Many searches, each with values of its own at the nodes."""
    declared = rng.random() < 0.5
    own = "N_P<Long> ways; N_P<Long> back;"
    forward = """[[n.ways = Sum(m: n.UpNbrs)[[ ~ (m.val > 1) ~ (m.ways > 1)]]
            {m.ways [[ ~ + m.val ~ / (m.val + 1) ~ + start.val]]} % 99 + 1; ~
        Foreach (m: n.UpNbrs) {
          n.ways [[+= ~ max=]] m.ways % 7 + 1;
        } ~ Long found = 0;
        For (m: n.UpNbrs) {
          found = (found * 3 + m.ways) % 101;
        }
        n.ways = found; ~ If (n.val > start.val) {
          n.ways = Count(m: n.UpNbrs);
        } [[Else {
          n.ways = n.key;
        } ~ ]] ]]
        [[ ~ far += n.ways; ~ most max= n.Degree(); ~ n.a += n.val;
            ~ If (n.ways != 0) {
          far += 100 / n.ways;
        } ~ n.link.a max= n.ways % 5 == 0 ? 1 : n.val;]]"""
    backward = """InReverse [[(n != start) ~ ~ (n.ways > 1)]] {
          n.back = n.ways + Sum(m: n.DownNbrs){m.back % 13 [[ ~ * m.ways]]};
          [[n.d += n.back; ~ far += n.back; ~ n.x += 0.5 * n.back;]]
        }"""
    loop = "[[For ~ Foreach]]" if declared else "For"
    return f"""{own * (not declared)}
        Node_Seq starts;
        For (n: G.Nodes)[[ ~ (n.mark)]] {{
          starts.PushBack(n);
        }}
        {loop} (start: [[starts.Items ~ G.Nodes]])[[ ~ (start.val > 1)]] {{
          {own * declared}
          [[ ~ G.ways = 0; ~ G.ways = G == start ? 5 : G.val; G.back = 1;]]
          [[start.ways = 1; ~ start.ways = start.val; ~ ]]
          Long far = [[0 ~ start.val]];
          Int most = 0;
          {SEARCH}[[(n != start) ~ (n != start) ~ ]] {{
            {forward}
          }} [[ ~ {backward} ~ {backward}]]
          start.c = far + most * 1000
              [[ ~ ~ + start.back ~ + Sum(n: G.Nodes){{n.ways}}]];
        }}"""


def reachability(rng):
    """One search whose order may not show."""
    return f"""Node start = root;
        G.f = G.mark;
        {SEARCH}[[ ~ [n.val > 1] ~ [!n.f] ~ [!n.link.f] ~ (n.mark) ]] {{
          [[n.f = True; ~ n.a += n.val; ~ n.link.g |= True; ~ n.p = start;]]
          [[ ~ s += n.val; ~ i max= n.key; ~ n.b = Count(m: n.Nbrs)(m.mark);
              ~ n.b = Count(m: n.UpNbrs); ~ <i; t> max= <n.val; n.val>;]]
        }}"""
