"""The counting series.

With K(x) the series of allowed node sizes, rooted trees satisfy R = K MSET(R). Otter's formula
U = R - (R(x)^2 - R(x^2)) / 2 gives the free trees, and forests are MSET of those. The coefficients
F of a multiset series follow from n F[n] = sum of pointed[k] F[n - k], where pointed[k] is the
sum of d members[d] over the divisors d of k.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from operator import mul
from typing import Any, NamedTuple

from treespecies import limits
from treespecies.numerals import whole_number
from treespecies.structures.sizes import NodeSizes

# Up to this length, plain integers are done sooner than flint is imported.
_SHORT_SERIES = 300
_SMALLEST_TILE = 16
_LONGEST_FACTOR = 2048

# For each kind of family of forests, how much less than its total size a tree weighs.
FOREST_SHIFTS = {"forests": 1, "forests_of_size": 0}


class MultisetSeries(NamedTuple):
    """Counts by weight: of the members, of their multisets, and the link between the two."""

    members: list[int]
    totals: list[int]
    pointed: list[int]


def series_length(size: int) -> int:
    """The length of series that serves a size. All the small sizes share one."""
    return max(size + 2, 34)


def _fast_product(left: list[Any], right: list[Any], length: int) -> list[Any]:
    """Multiply piece by piece: flint's workspace is many times the size of its factors."""
    import flint

    total = flint.fmpz_poly()
    for i in range(0, min(len(left), length), _LONGEST_FACTOR):
        piece = flint.fmpz_poly(left[i : i + _LONGEST_FACTOR])
        for j in range(0, min(len(right), length - i), _LONGEST_FACTOR):
            other = flint.fmpz_poly(right[j : j + _LONGEST_FACTOR])
            total += piece.mul_low(other, length - i - j).left_shift(i + j)
    return [total[n] for n in range(length)]


def multiply(left: list[int], right: list[int], length: int) -> list[int]:
    """The first coefficients of the product of two series that are at least that long."""
    if length <= _SHORT_SERIES:
        return [sum(map(mul, left, right[n::-1])) for n in range(length)]
    return [int(term) for term in _fast_product(left, right, length)]


def _multiset_series(
    length: int, next_member: Callable[[int, list[Any], list[Any]], Any]
) -> MultisetSeries:
    """Solve for the multisets of members whose count may depend on the lighter multisets.

    This is relaxed multiplication: the products pointed[i] totals[j] with i and j both large are
    cut into square tiles, and each tile is one fast product, made as soon as its factors are known.
    """
    tile, one = length, 1
    if length > _SHORT_SERIES:
        import flint

        tile, one = _SMALLEST_TILE, flint.fmpz(1)
    members, totals = [0], [one]
    pointed, tiled = [0] * length, [0] * length
    for n in range(1, length):
        side = tile
        while n % side == 0 and 2 * side <= n:
            for early, late in [(pointed, totals), (totals, pointed)][: 1 if n == 2 * side else 2]:
                needed = min(2 * side - 1, length - n)
                square = _fast_product(early[side : 2 * side], late[n - side : n], needed)
                for place, term in enumerate(square, n):
                    tiled[place] += term
            side *= 2
        members.append(one * next_member(n, members, totals))
        share = n * members[n]
        for multiple in range(n, length, n):
            pointed[multiple] += share
        edge = [*range(1, min(tile, n + 1)), *range(max(tile, n - tile + 1), n + 1)]
        totals.append((tiled[n] + sum(pointed[k] * totals[n - k] for k in edge)) // n)
    return MultisetSeries(*([int(term) for term in row] for row in (members, totals, pointed)))


@lru_cache(maxsize=8)
def rooted_series(sizes: NodeSizes, length: int) -> MultisetSeries:
    """Rooted trees, and their multisets, by total size."""

    def rooted(n: int, members: list[Any], totals: list[Any]) -> Any:
        if sizes.step:
            return totals[n - 1] + members[max(n - sizes.step, 0)]
        return sum(totals[n - size] for size in sizes.up_to(n))

    return _multiset_series(length, rooted)


@lru_cache(maxsize=8)
def free_counts(sizes: NodeSizes, length: int) -> list[int]:
    """Unrooted trees by total size."""
    rooted = rooted_series(sizes, length).members
    square = multiply(rooted, rooted, length)
    return [rooted[n] - (square[n] - (0 if n % 2 else rooted[n // 2])) // 2 for n in range(length)]


@lru_cache(maxsize=8)
def forest_series(sizes: NodeSizes, length: int, shift: int) -> MultisetSeries:
    """Forests in which a tree weighs its total size less `shift`, and at least 1."""
    trees = free_counts(sizes, length)
    return _multiset_series(length - shift, lambda n, *_: trees[n + shift])


def checked_size(size: int) -> int:
    limits.COUNT_SIZE.check(size := whole_number(size, "the size"))
    return size


def cardinality(kind: str, size: int, sizes: NodeSizes) -> int:
    """The number of members of a whole family."""
    length = series_length(checked_size(size))
    if kind in FOREST_SHIFTS:
        return forest_series(sizes, length, FOREST_SHIFTS[kind]).totals[size]
    if kind == "rooted_trees":
        return rooted_series(sizes, length).members[size]
    return free_counts(sizes, length)[size]


def centred_series(rooted: MultisetSeries, size: int) -> MultisetSeries:
    """The multisets of branches on a centroid: each weighs less than half of `size`.

    A multiset lighter than `size` has room for at most one branch that is too heavy.
    """
    heavy = (size + 1) // 2
    members = rooted.members[:heavy] + [0] * (size - heavy)
    excess = multiply(rooted.members[heavy:size], rooted.totals[: size - heavy], size - heavy)
    totals = [total - extra for total, extra in zip(rooted.totals, [0] * heavy + excess)]
    pointed = [rooted.pointed[k] - k * (rooted.members[k] - members[k]) for k in range(size)]
    return MultisetSeries(members, totals, pointed)
