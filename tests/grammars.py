"""Random small grammars, and a brute force for them that shares no code with the package.

A grammar is a dict from each type to its alternatives. An alternative is the name of a type, or
(colour, size, items), and an item is (alternative, least, most). A tree is a tuple of its colour,
its size and its branches.
"""

import functools
import itertools
import math
from collections import Counter

from hypothesis import strategies as st

EXPRESSIONS = """
    Expr = x | one | neg(Expr) | add{Expr, Expr} | sub(Expr, Expr) | if(Test, Expr, Expr)
    Test = less(Expr, Expr) | equal{Expr, Expr}
"""
# The first letter of a colour gives its brackets: multiset, distinct, sequence or cycle.
BRACKETS = {"m": ("{", "}"), "d": ("{distinct ", "}"), "s": ("(", ")"), "c": ("<", ">")}
REPEATS = {
    (1, 1): "",
    (0, 99): "*",
    (1, 99): "+",
    (0, 1): "?",
    (2, 2): "^2",
    (2, 3): "^2:3",
    (2, 99): "^2:",
    (0, 2): "^0:2",
}


@st.composite
def grammars(draw, letters=None):
    """Few colours and overlapping types make most of these ambiguous."""
    letters = letters or draw(st.sampled_from(["mdsc", "mdsc", "ms", "md", "sc", "s", "dc"]))
    types = "ABC"[: draw(st.integers(1, 3))]
    colors = st.sampled_from([*letters, f"{letters[0]}2"])
    sizes = st.sampled_from([1, 1, 1, 1, 2])
    leaf = st.tuples(st.sampled_from(["x", "y", letters[-1]]), sizes, st.just(()))

    def node(inner):
        items = st.tuples(inner, st.sampled_from([(1, 1), (1, 1), *REPEATS]))
        items = items.map(lambda pair: (pair[0], *pair[1]))
        nodes = st.tuples(colors, sizes, st.lists(items, min_size=1, max_size=3))
        return nodes.map(lambda n: (n[0], n[1], tuple(n[2][: 1 if n[0][0] == "c" else 3])))

    name = st.sampled_from(types)
    fork = node(st.one_of(name, name, name, leaf, node(name)))
    return {
        each: [
            draw(leaf if each == types[-1] else leaf | fork),
            draw(fork),
            *draw(st.lists(st.one_of(fork, fork, leaf, name), max_size=2)),
        ]
        for each in types
    }


def label(color, size):
    return color if size == 1 else f"{color}@{size}"


def written(grammar):
    def text(term):
        if isinstance(term, str):
            return term
        color, size, items = term
        if not items:
            return label(color, size)
        opening, closing = BRACKETS[color[0]]
        inside = ", ".join(text(inner) + REPEATS[least, most] for inner, least, most in items)
        return f"{label(color, size)}{opening}{inside}{closing}"

    return "\n".join(f"{name} = {' | '.join(map(text, own))}" for name, own in grammar.items())


def normal(color, size, branches):
    """The one form of a node on a list of branches."""
    if color[0] == "c":
        turns = (branches[start:] + branches[:start] for start in range(len(branches)))
        return color, size, min(turns, default=())
    return color, size, branches if color[0] == "s" else tuple(sorted(branches))


def deriver(grammar, start="A"):
    """A function from a total size to the set of trees. It tries every derivation."""

    @functools.cache
    def trees(term, total):
        if isinstance(term, str):
            names = [term]
            for name in names:
                names += [a for a in set(grammar[name]) if isinstance(a, str) and a not in names]
            nodes = [a for name in names for a in grammar[name] if not isinstance(a, str)]
            return set().union(*(trees(node, total) for node in nodes))
        color, size, items = term
        return {
            normal(color, size, branches)
            for branches in (rows(items, total - size) if size <= total else ())
            if color[0] != "d" or len(set(branches)) == len(branches)
        }

    @functools.cache
    def rows(items, total):
        if not items:
            return set() if total else {()}
        (term, least, most), rest = items[0], items[1:]
        found = set() if least else set(rows(rest, total))
        for own in range(1, total + 1) if most else ():
            later = rows(((term, max(least - 1, 0), most - 1), *rest), total - own)
            found |= {(tree, *row) for tree in (trees(term, own) if later else ()) for row in later}
        return found

    return functools.partial(trees, start)


def forests(trees, total):
    """The multisets of trees, each as a sorted tuple."""
    found = [{()}]
    for size in range(1, total + 1):
        pairs = (itertools.product(trees(own), found[size - own]) for own in range(1, size + 1))
        found.append({tuple(sorted((t, *rest))) for t, rest in itertools.chain(*pairs)})
    return found[total]


def nested(graph, node=0):
    """A member of a family as the brute force holds it. A child has a higher number."""
    data = graph.nodes[node]
    below = tuple(nested(graph, child) for child in sorted(graph[node]) if child > node)
    return normal(data["color"], data["size"], below)


def term(tree):
    color, size, branches = tree
    if not branches:
        return label(color, size)
    opening, closing = BRACKETS[color[0]]
    return f"{label(color, size)}{opening[0]}{','.join(map(term, branches))}{closing}"


def automorphisms(tree):
    color, _, branches = tree
    own = math.prod(map(math.factorial, Counter(branches).values()))
    if color[0] == "s":
        own = 1
    elif color[0] == "c" and branches:
        own = sum(branches[k:] + branches[:k] == branches for k in range(len(branches)))
    return own * math.prod(map(automorphisms, branches))


def leaves(tree):
    return sum(map(leaves, tree[2])) or 1


def height(tree):
    return max((1 + height(branch) for branch in tree[2]), default=0)
