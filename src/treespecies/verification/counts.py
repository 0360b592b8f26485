"""Checks of the count tables, the symmetry factors and Z_r."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from itertools import permutations
from math import factorial, prod
from typing import Any

from treespecies.families.family import Family, forests, rooted_trees, trees
from treespecies.structures.tree import RootedTree, Tree
from treespecies.verification import published
from treespecies.verification.check import Check, Comparison
from treespecies.weights.generating import generating_function

_REREAD = 300


def _enumerated(make: Callable[[int], Family[Any]], table: tuple[int, ...]) -> Iterator[Comparison]:
    for size, expected in enumerate(table, 1):
        members = list(make(size))
        yield f"r = {size}", (len(members), len(set(members))), (expected, expected)
        # Distinct texts are distinct trees only if they are canonical.
        for member in members[:: len(members) // _REREAD + 1]:
            yield "canonical form", type(member).from_networkx(member), member


def _counted(make: Callable[[int], Family[Any]], table: tuple[int, ...]) -> Iterator[Comparison]:
    return ((f"r = {size}", make(size).cardinality, count) for size, count in enumerate(table, 1))


def _factor_table() -> Iterator[Comparison]:
    table = {Tree(text): (Fraction(s), p) for text, (s, p) in published.SYMMETRY_FACTORS.items()}
    for size in range(1, 7):
        for tree in trees(size):
            yield tree, (tree.symmetry_factor, tree.automorphism_count), table.get(tree)


def _node_coefficient(size: int) -> Fraction:
    """The coefficient of y^size in arcsinh(y), as the paper writes it."""
    return Fraction((-1) ** (size // 2) * prod(range(size, 0, -2)) ** 2, size**2 * factorial(size))


def _by_permutations(most: int) -> Iterator[Comparison]:
    for size in range(1, most + 1):
        for tree in trees(size):
            sizes, edges = [tree.nodes[node]["size"] for node in tree], list(tree.edges)
            count = sum(
                all(tree.has_edge(image[u], image[v]) for u, v in edges)
                and [sizes[node] for node in image] == sizes
                for image in permutations(tree)
            )
            nodes = (
                _node_coefficient(c) * Fraction(c) ** (len(tree[v]) - 1)
                for v, c in enumerate(sizes)
            )
            yield (
                tree,
                (tree.automorphism_count, tree.symmetry_factor),
                (count, count / prod(nodes)),
            )


def _rooted_recursion(most: int) -> Iterator[Comparison]:
    inverse: dict[RootedTree, Fraction] = {}
    for size in range(1, most + 1):
        for tree in rooted_trees(size):
            root = tree.nodes[tree.root]["size"]
            inverse[tree] = _node_coefficient(root) * prod(
                (root * inverse[branch]) ** copies / factorial(copies)
                for branch, copies in Counter(tree.branches).items()
            )
            unrooted = tree.unrooted()
            closed = unrooted.rootings()[tree] / unrooted.symmetry_factor
            yield tree, (1 / tree.symmetry_factor, closed), (inverse[tree], inverse[tree])


def _generating(most: int, method: str, executor: Executor | None) -> Iterator[Comparison]:
    for size in range(1, most + 1):
        summed = generating_function(size, method, executor=executor if size > 14 else None)
        yield f"r = {size}", summed.as_expr(), generating_function(size).as_expr()


def _inverse_factor(tree: Tree) -> Fraction:
    return 1 / tree.symmetry_factor


def _at_one(most: int, executor: Executor | None) -> Iterator[Comparison]:
    for size in range(1, most + 1):
        total = trees(size).map_reduce(_inverse_factor, executor=executor, parts=16)
        yield f"r = {size}", total, Fraction(2 ** (size - 1), size**2)


def checks(size: int, executor: Executor | None) -> Iterator[Check]:
    for name, make, whole in (
        ("Rooted trees", rooted_trees, published.ROOTED_COUNTS),
        ("Trees", trees, published.TREE_COUNTS),
        ("Forests", forests, published.FOREST_COUNTS),
    ):
        table = whole[:size]
        scope = f"r <= {len(table)}"
        yield Check(f"{name}, by enumeration", scope, partial(_enumerated, make, table))
        yield Check(f"{name}, by series", scope, partial(_counted, make, table))
    yield Check("Table of symmetry factors", "r <= 6", _factor_table)
    small = min(size, 7)
    yield Check(
        "S and P against all permutations", f"r <= {small}", partial(_by_permutations, small)
    )
    yield Check(
        "Rooted factor: recursion, closed form", f"r <= {small}", partial(_rooted_recursion, small)
    )
    for name, make, method, most in (
        ("Z_r(z) summed over trees", trees, "trees", size),
        ("Z_r(z) summed over rooted trees", rooted_trees, "rooted", max(min(size, 16), size - 3)),
    ):
        total = sum(make(r).cardinality for r in range(1, most + 1))
        yield Check(
            name, f"r <= {most}, {total:,} trees", partial(_generating, most, method, executor)
        )
    most = min(size, 16)
    yield Check("Z_r(1) = 2^(r-1) / r^2", f"r <= {most}", partial(_at_one, most, executor))
