"""The "trees" and "forests" routes: the paper's sums, term by term (sections 6.1 and 7.3)."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from treespecies.asep.cumulants.recurrence import reduced_cumulants
from treespecies.asep.filling import Filling, Xi
from treespecies.families.family import forests, trees
from treespecies.progress import Progress
from treespecies.structures.forest import Forest
from treespecies.weights.weight import weight


def square(z: int) -> int:
    return z * z


def trees_route(filling: Filling, xi: Xi, order: int, progress: Progress) -> list[Fraction]:
    """Return E_k / (p - q) for k from 2, from the parametric form."""
    eta = filling.eta(order)
    plain, squared = [], []
    for size in range(1, order + 1):
        plain.append(sum(weight(g, 1, eta, xi) / g.symmetry_factor for g in trees(size)))
        squared.append(sum(weight(g, square, eta, xi) / g.symmetry_factor for g in trees(size)))
        progress(3.0 ** (size - order))
    return reduced_cumulants(filling.sites, plain, squared)


def forest_terms(filling: Filling, xi: Xi, order: int) -> Iterator[tuple[Forest, Any]]:
    """Yield each forest of H_(k-1) with its share of E_k / (p - q)."""
    eta = filling.eta(order)
    prefactor = Fraction(-filling.sites, 2) ** (order - 1) / (filling.sites - 1)
    for forest in forests(order - 1):
        yield forest, weight(forest, square, eta, xi) * (prefactor / forest.symmetry_factor)


def forests_route(filling: Filling, xi: Xi, order: int, progress: Progress) -> list[Fraction]:
    """Return E_k / (p - q) for k from 2, from the explicit formula."""
    result: list[Any] = []
    for k in range(2, order + 1):
        result.append(sum(term for _, term in forest_terms(filling, xi, k)))
        progress(3.0 ** (k - order))
    return result
