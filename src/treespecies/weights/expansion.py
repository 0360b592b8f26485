"""The solution of w = arcsinh(C h exp(X[w])) as a sum over trees (sections 4.2 and 4.4)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any, Literal, TypeVar, overload

import sympy

from treespecies import limits
from treespecies.errors import InputError
from treespecies.families.family import rooted_trees, trees
from treespecies.numerals import whole_number
from treespecies.structures.access import skeleton_of
from treespecies.structures.bases.ordered import refuse_ordered
from treespecies.structures.tree import RootedTree

Operator = Callable[[Any], Any]
Method = Literal["rooted", "unrooted"]
_Value = TypeVar("_Value")


@overload
def chi(tree: RootedTree, h: _Value, X: Callable[[_Value], _Value]) -> _Value: ...
@overload
def chi(tree: RootedTree, h: object = None, X: Operator | None = None) -> sympy.Expr: ...
def chi(tree: RootedTree, h: Any = None, X: Operator | None = None) -> Any:
    """Return chi(g): h to the size of the root, times X of the chi of each branch.

    Parameters
    ----------
    tree : RootedTree
        The tree g.
    h : optional
        A value that can be multiplied and raised to powers; by default the sympy symbol h.
    X : callable, optional
        The operator; by default an undefined sympy function.

    Returns
    -------
    sympy.Expr
        Or, if both h and X are given, the type of their values.

    Raises
    ------
    TypeError
        If the tree is not rooted.
    LimitError
        If X is symbolic and the tree is too deep for sympy.

    Examples
    --------
    >>> g = ts.RootedTree("(1,3)1")
    >>> ts.chi(g), ts.chi(g, h=2, X=lambda u: u + 1)
    (h*X(h)*X(h**3), 54)
    """
    refuse_ordered(tree, "chi", rooted=True)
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
    order: int, h: Any = None, X: Operator | None = None, *, method: Method = "rooted"
) -> sympy.Expr:
    """Return w_k: the coefficient of C^k in the solution of w = arcsinh(C h exp(X[w])).

    Parameters
    ----------
    order : int
        The power k, from 1.
    h : optional
        A value that can be multiplied and raised to powers; by default the sympy symbol h.
    X : callable, optional
        The operator; by default an undefined sympy function.
    method : {"rooted", "unrooted"}, default "rooted"
        The trees that the sum runs over. Both give the same result.

    Returns
    -------
    sympy.Expr
        The sum of chi(g) / S(g) over the rooted trees of size k.

    Raises
    ------
    InputError
        If the order is below 1, or the method is unknown.
    LimitError
        If the order is past the limit.

    Examples
    --------
    >>> ts.w_coefficient(3)
    -h**3/6 + h*X(h)**2/2 + h*X(h*X(h))
    """
    _check(order, method)
    terms = [sympy.sympify(factor) * chi(tree, h, X) for tree, factor in _terms(order, method)]
    return sympy.Add(*terms) if all(isinstance(t, sympy.Expr) for t in terms) else sum(terms)


def w_expansion(
    order: int, h: Any = None, X: Operator | None = None, *, method: Method = "rooted"
) -> sympy.Expr:
    """Return the first terms of the solution of w = arcsinh(C h exp(X[w])).

    Parameters
    ----------
    order : int
        The highest power of C, from 1.
    h : optional
        A value that can be multiplied and raised to powers; by default the sympy symbol h.
    X : callable, optional
        The operator; by default an undefined sympy function.
    method : {"rooted", "unrooted"}, default "rooted"
        The trees that the sum runs over. Both give the same result.

    Returns
    -------
    sympy.Expr
        A polynomial in the symbol C.

    Raises
    ------
    InputError
        If the order is below 1, or the method is unknown.
    LimitError
        If the order is past the limit.

    Examples
    --------
    >>> ts.w_expansion(3, h=1, X=lambda u: u)
    4*C**3/3 + C**2 + C
    """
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
