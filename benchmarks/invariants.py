"""Named invariants: fronts, counts that add up, listing in batches, and the reach of each.

Run as a script, it measures that reach, for the given names or in an hour for all.
"""

import sys

from timing import job, nauty, race, row, within

# The manual gives the sizes that are answered within this share of the usual limits.
_EFFORT = 0.1
_NODES = (
    12,
    14,
    16,
    18,
    20,
    22,
    25,
    30,
    40,
    50,
    70,
    100,
    150,
    200,
    300,
    500,
    700,
    1000,
    1500,
    2000,
)
_LEAVES = (12, 14, 16, 18, 20, 22, 25, 30, 40, 50, 70, 100, 150, 200, 300, 500, 700, 1000)


def fronts():
    for method, name, seconds in (
        ("minimizing", "hosoya", 3),
        ("maximizing", "merrifield_simmons", 50),
        ("maximizing", "subtrees", 18),
        ("minimizing", "hyper_wiener", 6),
        ("minimizing", "dominating_sets", 3),
    ):
        call = f"list(alkanes(100).{method}('{name}'))"
        within(f"`{call}`", job("indices.call", call), seconds)


def invariants():
    for call, seconds in (
        ("(family := trees(1000)).mean('leaves'), family.variance('leaves')", 15),
        ("(family := trees(500)).mean(name := 'independence_number'), family.variance(name)", 15),
        ("trees(200).mean('zagreb1')", 20),
        ("trees(200).where(leaves=50).minimum('abc')", 20),
    ):
        within(f"`{call}`", job("indices.call", call), seconds)
    call = "trees(22).tally('wiener', 'zagreb2')"
    within(f"`{call}`", ours := job("indices.call", call), 20)
    if nauty("gentreeg"):
        peer = job("indices.looped", "wiener", runs=1)
        race("The same", ours, "gentreeg and numpy, for the Wiener index alone", peer, 0.33)
    else:
        row("The same", ours, "gentreeg is not installed", "", "0.33x", None)


def reach(names):
    """Print the last columns of the table in docs/invariants.md. They depend on no clock."""
    import treespecies as ts
    from treespecies.rules.invariants.catalog import INVARIANTS

    def best_trees(family, name):
        return [getattr(family, goal)(name).cardinality for goal in ("minimizing", "maximizing")]

    def largest(invariant, question):
        sizes, found = _LEAVES if invariant.needs_root else _NODES, 0
        for size in sizes:
            try:
                with ts.effort(_EFFORT):
                    question(family_for(invariant, size), invariant.name)
            except ts.LimitError:
                break
            found = size
        return f"{found:,}"

    for name in names or INVARIANTS:
        invariant = INVARIANTS[name]
        questions = (ts.Family.tally, ts.Family.mean, best_trees)[: 3 if invariant.is_number else 1]
        cells = [largest(invariant, question) for question in questions]
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)


def family_for(invariant, size):
    """The family in which people ask about an invariant. Binary shapes go by their leaves."""
    import treespecies as ts

    if invariant.needs_root:
        return ts.Species(children={0, 2}).rooted_trees(leaves=size)
    species = ts.Species(colors=2 if invariant.needs_colors else None)
    return species.trees(size) if "trees" in invariant.kinds else species.forests_of_size(size)


GROUPS = {group.__name__: group for group in (fronts, invariants)}

if __name__ == "__main__":
    reach(sys.argv[1:])
