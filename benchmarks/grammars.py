"""A grammar of expressions: beside plain rooted trees, and beside Sage if it is installed."""

import ast
import importlib.util
import random
import subprocess
from collections import deque

from timing import COMMAND, alternately, count, job, measure, race, row, within

EXPRESSIONS = """
    Expr = x | one | neg(Expr) | add{Expr, Expr} | sub(Expr, Expr) | if(Test, Expr, Expr)
    Test = less(Expr, Expr) | equal{Expr, Expr}
"""
_ROOTED = "list 22 --sizes 1 --kind rooted"


def _line(*words):
    return [*COMMAND, *words, "--grammar", EXPRESSIONS]


def grammars():
    lines = int(subprocess.check_output(_line("count", "15")))
    ours, rooted = alternately(
        _line("list", "15", "--format", "term"), [*COMMAND, *_ROOTED.split()]
    )
    ratio = ours.seconds / lines / (rooted.seconds / count(_ROOTED))
    name, peer = f"The {lines:,} expressions of 15 nodes as terms", f"`{_ROOTED}`: {rooted}"
    row(name, ours, peer, f"{ratio:.2f}x the time a tree", "4x", ratio <= 4)
    ours = measure(_line("count", "1000"))
    is_met = ours.seconds < 10 and ours.megabytes < 500
    row("Count those of 1,000 nodes", ours, "", "", "10 s, 500 MB", is_met)
    within("100 times unrank one of 200 nodes", job("grammars.unranked"), 2)
    within(
        "Count those of 500 nodes in the grammar of Python's `ast`",
        job("grammars.of_ast", runs=1),
        60,
    )
    within("Draw 100 lists of 1,001 nodes", job("grammars.deep_lists"), 10)
    for who, peer, size in (
        ("lazy", "lazy species", 11),
        ("recursive", "`CombinatorialSpecies`", 30),
    ):
        name, ours = f"Count those of {size} nodes", job("grammars.counted", size)
        if importlib.util.find_spec("sage"):
            race(name, ours, f"Sage's {peer}", job("grammars.in_sage", who, size, runs=1), 1)
        else:
            row(name, ours, "Sage is not installed", "", "1x", None)


# The jobs, which run in processes of their own.


def _expressions():
    import treespecies as ts

    return ts.Species.from_grammar(EXPRESSIONS)


def counted(size):
    import treespecies as ts

    # Sage has its imports behind it when the clock starts, and so must we.
    len(ts.Species.from_grammar("T = f(x)").rooted_trees(2))
    return lambda: _expressions().rooted_trees(int(size)).cardinality


def unranked():
    family, pick = _expressions().rooted_trees(200), random.Random(1)
    ranks = [pick.randrange(family.cardinality) for _ in range(200)]
    deque(map(family.__getitem__, ranks[100:]), maxlen=0)
    return lambda: [family[rank] for rank in ranks[:100]]


def of_ast():
    """The docstring of a class of `ast` has its fields, as in "Attribute(expr value, ...)"."""
    import treespecies as ts

    def item(field):
        kind = field.split()[0]
        return kind.capitalize() if hasattr(ast, kind.rstrip("*?")) else kind

    def node(constructor):
        name, _, fields = constructor.__doc__.rstrip(")").partition("(")
        return f"_{name}({', '.join(map(item, fields.split(','))) if fields else ''})"

    rules = []
    for base in (each for each in ast.AST.__subclasses__() if each.__name__ != "slice"):
        own = [each for each in base.__subclasses__() if each.__name__ in base.__doc__]
        current = [each for each in own if not each.__doc__.startswith("Deprecated")]
        rules.append(f"{base.__name__.capitalize()} = {' | '.join(map(node, current or [base]))}")
    return lambda: ts.Species.from_grammar("\n".join(rules)).rooted_trees(500).cardinality


def deep_lists():
    import treespecies as ts

    lists = ts.Species.from_grammar("L = nil | cons(A, L); A = a | b")
    return lambda: lists.rooted_trees(1001).sample(100, seed=1)


def in_sage(who, size):
    """The grammar derives no tree twice, so Sage can state it."""
    importlib.import_module("sage.all__sagemath_combinat")
    if who == "lazy":
        from sage.rings.lazy_species import LazyCombinatorialSpecies
        from sage.rings.rational_field import QQ

        ring = LazyCombinatorialSpecies(QQ, "X")
        node, pair, expr = ring.Sets().restrict(1, 1), ring.Sets().restrict(2, 2), ring.undefined(1)
    else:
        from sage.combinat.species.characteristic_species import SingletonSpecies
        from sage.combinat.species.recursive_species import CombinatorialSpecies
        from sage.combinat.species.set_species import SetSpecies

        node, pair, expr = SingletonSpecies(), SetSpecies(size=2), CombinatorialSpecies(min=1)
    # The type Test has this species, and so have add and sub together.
    binary = node * expr * expr + node * pair(expr)
    expr.define(node + node + node * expr + binary + node * binary * expr * expr)
    expected = _expressions().rooted_trees(int(size)).cardinality

    def run():
        if expr.isotype_generating_series()[int(size)] != expected:
            raise SystemExit("Sage has another count")

    return run


GROUPS = {"grammars": grammars}
