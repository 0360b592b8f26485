"""W in polynomial time, as a convolution on the tree.

In the second definition of W, each elementary node draws an integer with the weight eta, an outer
edge weighs xi at the sum of the integers below it, and the integers of a tree sum to zero. So a
branch is a Laurent polynomial in that sum. The sum over phi rides along as a first derivative.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import Any

import flint

from treespecies import limits
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.weights.arithmetic import Table, clear_denominators

# A Laurent polynomial without phi, and its derivative: the same with phi at one of the nodes.
_Dual = tuple[Table, Table]


class Flows:
    """The sums of k values from the support of eta that the other nodes of a tree can cancel."""

    def __init__(self, support: Sequence[int], total: int) -> None:
        limits.CONVOLUTION.check(total * (len(support) - 1))
        limits.THETA_SIZE.check(total)
        self._total = total
        self._sums: list[Collection[int]] = [{0}]
        gapless = bool(support) and support[-1] - support[0] == len(support) - 1
        for count in range(1, total + 1):
            if gapless:
                self._sums.append(range(count * support[0], count * support[-1] + 1))
            else:
                self._sums.append({old + new for old in self._sums[-1] for new in support})
                limits.CONVOLUTION.check(len(self._sums[-1]))

    def through(self, nodes: int) -> list[int]:
        few, many = sorted((nodes, self._total - nodes))
        sign = 1 if few == nodes else -1
        return [sign * flow for flow in self._sums[few] if -flow in self._sums[many]]


def convolve(
    skeleton: Skeleton, flows: Flows, phi: Table, eta: Table, xi: Table
) -> tuple[Any, Any]:
    """Return the sum without phi, and W, for a tree rooted at its node 0."""
    sizes, parents, _ = skeleton
    (eta, eta_scale), (phi, phi_scale) = clear_denominators(eta), clear_denominators(phi)
    scale = eta_scale ** sum(sizes)
    elementary = eta, {key: phi[key] * value for key, value in eta.items()}
    # For each node, the product of its finished branches and their total size.
    gathered: dict[int, tuple[_Dual, int]] = {}
    for node in reversed(range(len(sizes))):
        branch, weight = gathered.pop(node, (({0: 1}, {}), 0))
        for _ in range(sizes[node]):
            weight += 1
            branch = _dual_product(branch, elementary, flows.through(weight))
        if node:
            factors, edge_scale = clear_denominators({j: xi[j] for j in flows.through(weight)})
            scale *= edge_scale
            branch = _weigh(branch[0], factors), _weigh(branch[1], factors)
            if siblings := gathered.get(parents[node]):
                weight += siblings[1]
                branch = _dual_product(siblings[0], branch, flows.through(weight))
            gathered[parents[node]] = branch, weight
    return branch[0].get(0, 0) * scale, branch[1].get(0, 0) * scale * phi_scale


def product_rule(trees: Sequence[tuple[Any, Any]]) -> Any:
    """W of a forest: phi sits in one tree, and the others contribute their sums without it."""
    plain = [value for value, _ in trees]
    return sum(
        math.prod(plain[:place] + plain[place + 1 :]) * weight
        for place, (_, weight) in enumerate(trees)
    )


def _weigh(terms: Table, factors: Table) -> Table:
    return {power: value * factors[power] for power, value in terms.items()}


def _dual_product(left: _Dual, right: _Dual, wanted: list[int]) -> _Dual:
    derivative = _product(left[0], right[1], wanted)
    for power, value in _product(left[1], right[0], wanted).items():
        derivative[power] = derivative.get(power, 0) + value
    return _product(left[0], right[0], wanted), derivative


def _product(left: Table, right: Table, wanted: list[int]) -> Table:
    """The wanted terms of a product."""
    if len(wanted) > 1 and _is_dense_integer(left) and _is_dense_integer(right):
        low = min(left) + min(right)
        one, other = _polynomial(left), _polynomial(right)
        bits = one.height_bits() + other.height_bits()
        limits.PRODUCT_BITS.check(bits * (one.length() + other.length()))
        product = one * other
        return {power: product[power - low] for power in wanted if power >= low}
    shorter, longer = sorted((left, right), key=len)
    return {
        power: sum(value * longer[power - p] for p, value in shorter.items() if power - p in longer)
        for power in wanted
    }


def _is_dense_integer(terms: Table) -> bool:
    return (
        len(terms) > 3
        and max(terms) - min(terms) < 4 * len(terms)
        and all(isinstance(value, flint.fmpz | int) for value in terms.values())
    )


def _polynomial(terms: Table) -> Any:
    return flint.fmpz_poly([terms.get(power, 0) for power in range(min(terms), max(terms) + 1)])
