"""The weight W of a tree or forest (sections 5.2 and 7.2), evaluated or written out."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsComplex, overload

from treespecies import limits
from treespecies.errors import InputError
from treespecies.structures.access import skeleton_of
from treespecies.structures.bases.ordered import refuse_ordered
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.access import composite_skeletons, links_of
from treespecies.weights.arithmetic import Table, unify
from treespecies.weights.choices import Composite, components
from treespecies.weights.convolution import Flows, convolve, product_rule
from treespecies.weights.elementary import ElementaryForest, ElementaryTree
from treespecies.weights.functions import Function, Valued, as_callable, is_sympy, support_of
from treespecies.weights.linear_forms import ElementaryGraph
from treespecies.weights.theta import theta as fixed_theta

if TYPE_CHECKING:
    import sympy

Weighable = Composite | ElementaryTree | ElementaryForest


@overload
def weight(  # type: ignore[overload-overlap]
    structure: Weighable,
    phi: Valued[int],
    eta: Mapping[int, int],
    xi: Valued[int],
    *,
    theta: ElementaryTree | ElementaryForest | None = None,
    definition: int | None = None,
) -> int: ...
@overload
def weight(  # type: ignore[overload-overlap]
    structure: Weighable,
    phi: Valued[int | Fraction],
    eta: Mapping[int, int | Fraction],
    xi: Valued[int | Fraction],
    *,
    theta: ElementaryTree | ElementaryForest | None = None,
    definition: int | None = None,
) -> Fraction: ...
@overload
def weight(
    structure: Weighable,
    phi: Valued[float | Fraction],
    eta: Mapping[int, float | Fraction],
    xi: Valued[float | Fraction],
    *,
    theta: ElementaryTree | ElementaryForest | None = None,
    definition: int | None = None,
) -> float: ...
@overload
def weight(
    structure: Weighable,
    phi: Valued[complex | SupportsComplex],
    eta: Mapping[int, complex | SupportsComplex],
    xi: Valued[complex | SupportsComplex],
    *,
    theta: ElementaryTree | ElementaryForest | None = None,
    definition: int | None = None,
) -> sympy.Expr | complex: ...
def weight(
    structure: Weighable,
    phi: Function | SupportsComplex,
    eta: Mapping[int, Any],
    xi: Function | SupportsComplex,
    *,
    theta: ElementaryTree | ElementaryForest | None = None,
    definition: int | None = None,
) -> Any:
    """Return the weight W of a tree or forest (sections 5.2 and 7.2).

    Parameters
    ----------
    structure : Tree, RootedTree, Forest, ElementaryTree or ElementaryForest
        Colours are ignored.
    phi : callable, mapping or constant
        The function that is summed over the nodes.
    eta : mapping
        The factor of a node, on its finite support of integers.
    xi : callable, mapping or constant
        The factor of an outer edge.
    theta : ElementaryTree or ElementaryForest, optional
        A value of theta(structure). It is required where an xi that is not even makes W depend on
        it, unless the structure is rooted or elementary.
    definition : {1, 2}, optional
        By default W is a convolution on the tree. 1 takes the literal sum of U(theta) times V of
        its star, and 2 that of U of the star times V(theta).

    Returns
    -------
    int, Fraction, float, complex or sympy.Expr
        The type of the values of the functions. Floats are summed exactly and rounded once.

    Raises
    ------
    InputError
        If W depends on a theta that is not given, the theta belongs to another structure, or a
        value is missing or not finite.
    LimitError
        If the tree and the support of eta are too large together.
    TypeError
        If eta is not a mapping, or a value is not a number or an expression.

    Examples
    --------
    >>> g = ts.Tree("(1)3")
    >>> ts.weight(g, phi=1, eta={-1: 2, 0: 3, 1: 5}, xi=abs)
    4560
    >>> from sympy.abc import a, b
    >>> ts.weight(ts.Tree("(1)1"), lambda z: z**2, {-1: a, 1: b}, abs)
    4*a*b
    """
    chosen = _chosen_theta(structure, theta)
    _check_definition(definition, (None, 1, 2))
    if chosen is not None:
        skeletons = composite_skeletons(chosen)
    else:
        skeletons = [skeleton_of(tree) for tree in components(structure)]  # type: ignore[arg-type]
    phi_at, xi_at, support = as_callable(phi, "phi"), as_callable(xi, "xi"), support_of(eta)
    flows = [Flows(list(support), sum(skeleton.sizes)) for skeleton in skeletons]
    if definition:
        limits.LITERAL_TERMS.check(len(support) ** (structure.total_size - len(skeletons)))
    free = chosen is None and not isinstance(structure, RootedTree)
    arguments = {
        sign * flow
        for skeleton, tree_flows in zip(skeletons, flows)
        for nodes in set(skeleton.weights()[1:])
        for flow in tree_flows.through(nodes)
        for sign in ((1, -1) if free else (1,))
    }
    xi_values = {z: xi_at(z) for z in sorted(arguments)}
    tables, restore = unify([{z: phi_at(z) for z in support}, support, xi_values])
    if free and (
        uneven := next((z for z in xi_values if z > 0 and not _is_even_at(xi_values, z)), 0)
    ):
        _check_independence(structure, flows, tables, uneven)  # type: ignore[arg-type]
    if definition:
        return restore(_literal_sum(_some_theta(structure, chosen), definition, *tables))
    return restore(product_rule([convolve(*tree, *tables) for tree in zip(skeletons, flows)]))


def nested_sum(
    structure: Weighable,
    phi: Function | None = None,
    eta: Function | None = None,
    xi: Function | None = None,
    *,
    theta: ElementaryTree | ElementaryForest | None = None,
    definition: int = 1,
) -> sympy.Expr:
    """Return W written out as a sum over i_1, i_2, ...

    Parameters
    ----------
    structure : Tree, RootedTree, Forest, ElementaryTree or ElementaryForest
        Colours are ignored.
    phi, eta, xi : callable, mapping or constant, optional
        As for `weight`. One that is left out stays a sympy function. If eta is a mapping, the
        limits of the sum are finite.
    theta : ElementaryTree or ElementaryForest, optional
        A value of theta(structure); by default the fixed one.
    definition : {1, 2}, default 1
        Which of the two literal sums to write, as for `weight`.

    Returns
    -------
    sympy.Expr
        A ``Sum``, which ``sympy.latex`` typesets, or its one term if there is no edge.

    Raises
    ------
    InputError
        If the theta belongs to another structure, or the definition is neither 1 nor 2.
    LimitError
        If the total size is past the limit for linear forms.

    Examples
    --------
    >>> ts.nested_sum(ts.Tree("(1)1"))
    Sum((phi(-i_1) + phi(i_1))*eta(-i_1)*eta(i_1)*xi(i_1), (i_1, -oo, oo))
    """
    import sympy

    _check_definition(definition, (1, 2))
    chosen = _some_theta(structure, _chosen_theta(structure, theta))
    for_nodes, for_edges = _arguments(chosen, definition)
    term = sympy.sympify(for_nodes.node_factor(phi, eta) * for_edges.edge_factor(xi))
    reach = sympy.oo
    if isinstance(eta, Mapping):
        widest = max(map(abs, support_of(eta)), default=0)
        reach = widest * (chosen.total_size // 2 if definition == 1 else 1)
    ranges = [(index, -reach, reach) for index in reversed(chosen.indices)]
    return sympy.Sum(term, *ranges) if ranges else term


def _check_definition(definition: int | None, allowed: tuple[int | None, ...]) -> None:
    if definition not in allowed:
        raise InputError(f"definition must be 1 or 2, not {definition!r}")


def _chosen_theta(structure: Weighable, theta: ElementaryGraph | None) -> ElementaryGraph | None:
    if theta is None:
        return structure if isinstance(structure, ElementaryGraph) else None
    refuse_ordered(structure, "a weight")
    if not isinstance(theta, ElementaryTree | ElementaryForest):
        raise TypeError(f"theta must be a value of theta(), not {type(theta).__name__}")
    images: list[object] = [theta, theta.project()]
    if isinstance(theta, ElementaryTree):
        images.append(theta.project_rooted())
    if (structure.uncolored() if isinstance(structure, Composite) else structure) not in images:
        raise InputError(f"this theta belongs to {images[1]!r:.100}, not to {structure!r:.100}")
    return theta


def _some_theta(structure: Any, chosen: ElementaryGraph | None) -> ElementaryGraph:
    return fixed_theta(structure) if chosen is None else chosen


def _arguments(theta: ElementaryGraph, definition: int) -> tuple[ElementaryGraph, ElementaryGraph]:
    """The arguments of U and of V."""
    return (theta, theta.star()) if definition == 1 else (theta.star(), theta)


def _is_even_at(xi: Table, z: int) -> bool:
    """Allow for rounding, and for expressions that are equal but written differently."""
    difference = xi[z] - xi[-z]
    if isinstance(difference, float | complex):
        return bool(abs(difference) <= 1e-13 * abs(xi[z]))
    return bool((difference.simplify() if is_sympy(difference) else difference) == 0)


def _check_independence(
    structure: Tree | Forest, flows: list[Flows], tables: list[Table], uneven: int
) -> None:
    """Only the composite root can matter (appendix E), so try each."""
    trees = structure.trees if isinstance(structure, Forest) else [structure]
    for tree, tree_flows in zip(trees, flows):
        first = None
        for skeleton in _rootings(tree):
            plain, weighted = convolve(skeleton, tree_flows, *tables)
            result = (plain if len(trees) > 1 else None, weighted)
            if (first := first or result) != result:
                raise InputError(
                    f"xi is not even, as xi({uneven}) != xi({-uneven}), so W depends on "
                    "theta; pass theta=, or an even function such as lambda z: xi(abs(z))"
                )


def _rootings(tree: Tree) -> Iterator[Skeleton]:
    return (skeleton_of(tree.rooted_at(orbit[0])) for orbit in tree.orbits())


def _literal_sum(theta: ElementaryGraph, definition: int, phi: Table, eta: Table, xi: Table) -> Any:
    for_nodes, for_edges = _arguments(theta, definition)
    return sum(
        for_nodes.node_factor(phi.__getitem__, eta.__getitem__, indices)
        * for_edges.edge_factor(xi.__getitem__, indices)
        for indices in _supported_indices(for_nodes, eta)
    )


def _supported_indices(graph: ElementaryGraph, eta: Table) -> Iterator[Sequence[int]]:
    """The values of i_1, i_2, ... at which every l(e) lies in the support of eta."""
    ascent = list(links_of(graph).items())[::-1]
    for forms in itertools.product(eta, repeat=len(ascent)):
        indices, below = [0] * len(ascent), dict.fromkeys(graph, 0)
        for (node, link), form in zip(ascent, forms):
            indices[node - 1] = link.sign * (below[node] + form)
            below[link.parent] += below[node] + form
        if all(-below[root] in eta for root in graph.roots):
            yield indices
