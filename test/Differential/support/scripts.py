"""Random schedules, as scripts of the transform dialect."""

import random

HANDLE = "!transform.any_op"


def random_script(seed):
    """Each choice is tried on each loop, and kept wherever it is legal."""
    rng = random.Random(seed)
    order = rng.choice(["rounds", "rounds", "buckets"])
    directions, frontiers = ["push", "hybrid"], ["sparse"]
    # A worklist hands out a few nodes at a time.
    if order == "rounds":
        directions, frontiers = directions + ["pull"] * 2, ["dense", "sparse"]
    wishes = {
        "fixpoints": [
            f"order = {order}",
            f"budget = {rng.choice([1, 3, 50, 10**9])}",
        ],
        "traversals": [
            f"direction = {rng.choice(directions)}",
            f"pull_percent = {rng.choice([0, 0, 30, 100])}",
            f"frontier = {rng.choice(frontiers)}",
            f"tiling = {rng.choice(['rows', 'tiles'])}",
        ],
    }
    attempts = "".join(
        f"""
    transform.sequence %program : {HANDLE} failures(suppress) {{
    ^bb0(%scope: {HANDLE}):
      %loops = transform.graph.{kind} in %scope
      transform.foreach %loops : {HANDLE} {{
      ^bb0(%loop: {HANDLE}):
        transform.sequence %loop : {HANDLE} failures(suppress) {{
        ^bb0(%one: {HANDLE}):
          transform.graph.schedule %one <{choice}>
        }}
      }}
    }}"""
        for kind, choices in wishes.items()
        for choice in choices
    )
    return f"""module attributes {{transform.with_named_sequence}} {{
  transform.named_sequence @__transform_main(
      %program: {HANDLE} {{transform.readonly}}) {{{attempts}
    transform.yield
  }}
}}
"""
