"""The solution of w = arcsinh(C h exp(X[w])) as a sum over trees (sections 4.2 and 4.4)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

import sympy

from treespecies import limits
from treespecies.errors import InputError
from treespecies.families.family import rooted_trees, trees
from treespecies.numerals import whole_number
from treespecies.structures.access import skeleton_of
from treespecies.structures.tree import RootedTree

Operator = Callable[[Any], Any]


def chi(tree: RootedTree, h: Any = None, X: Operator | None = None) -> Any:
    """chi(g): h to the size of the root, times X of the chi of each branch.

    By default h is a sympy symbol and X an undefined function. Any values and operator will do.
    """
    if not isinstance(tree, RootedTree):
        raise TypeError(f"chi needs a RootedTree, not {type(tree).__name__}; see Tree.rootings()")
    if X is None:
        # sympy recurses on the depth of an expression.
        limits.CHI_DEPTH.check(max(skeleton_of(tree).depths()))
        X = sympy.Function("X")
    h = sympy.Symbol("h") if h is None else h
    sizes, children = skeleton_of(tree).sizes, skeleton_of(tree).children()
    values: dict[int, Any] = {}
    for node in reversed(range(len(sizes))):
        values[node] = math.prod((X(values.pop(c)) for c in children[node]), start=h ** sizes[node])
    return values[0]


def w_coefficient(
    order: int, h: Any = None, X: Operator | None = None, *, method: str = "rooted"
) -> Any:
    """w_k: the coefficient of C^k in w, summed over "rooted" or "unrooted" trees."""
    _check(order, method)
    terms = [sympy.sympify(factor) * chi(tree, h, X) for tree, factor in _terms(order, method)]
    return sympy.Add(*terms) if all(isinstance(t, sympy.Expr) for t in terms) else sum(terms)


def w_expansion(
    order: int, h: Any = None, X: Operator | None = None, *, method: str = "rooted"
) -> Any:
    """The terms of w up to C^order, as a sympy expression in C, h and X."""
    _check(order, method)
    scale = sympy.Symbol("C")
    return sum(w_coefficient(k, h, X, method=method) * scale**k for k in range(1, order + 1))


def _check(order: int, method: str) -> None:
    limits.EXPANSION_ORDER.check(whole_number(order, "the order", 1))
    if method not in ("rooted", "unrooted"):
        raise InputError(f"method must be 'rooted' or 'unrooted', not {method!r}")


def _terms(order: int, method: str) -> Iterator[tuple[RootedTree, Fraction]]:
    if method == "rooted":
        return ((tree, 1 / tree.symmetry_factor) for tree in rooted_trees(order))
    return (
        (rooted, roots / tree.symmetry_factor)
        for tree in trees(order)
        for rooted, roots in tree.rootings().items()
    )
