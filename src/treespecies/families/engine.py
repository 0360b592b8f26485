"""A whole family as texts. This picks the engine for each task, and needs no networkx.

An engine is imported when it is needed, so that a small count starts quickly.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Protocol, cast

from treespecies import limits
from treespecies.errors import InputError
from treespecies.families.memo import Memo
from treespecies.families.request import Request
from treespecies.families.series.counting import TreeCounts
from treespecies.numerals import factorial, printable, ratio, whole_number

if TYPE_CHECKING:
    from random import Random

    from treespecies.families.blocks import Block
    from treespecies.families.states.order import StateOrder

# The tables of recent families, by their bytes.
_ORDERS, _BYTES_FOR_LISTING = Memo(300_000_000), 50_000_000


class Order(Protocol):
    def unrank(self, rank: int) -> str: ...
    def rank(self, text: str) -> int: ...
    def blocks(self, start: int) -> Iterator[Block]: ...


def _state_order(request: Request, sizes: tuple[int, ...] | None = None) -> StateOrder:
    from treespecies.families.states.order import StateOrder
    from treespecies.families.states.tables import Tables, species_bytes

    order: StateOrder | None = _ORDERS.get((request, sizes))
    if order is None:
        _ORDERS.make_room()
        if not request.all_conditions:
            limits.STATE_BYTES.check(species_bytes(request))
        tables = Tables(request, request.fold(), sizes=sizes)
        order = _ORDERS.keep(
            (request, sizes), StateOrder(tables), tables.budget.bytes + _BYTES_FOR_LISTING
        )
    return order


class Engine:
    """A family and its slices share one, and so keep their tables as long as they live."""

    def __init__(self, request: Request) -> None:
        self.request = request

    def check_rankable(self) -> None:
        limits.RANK_SIZE.check(self.request.total_sizes[-1])

    @cached_property
    def order(self) -> Order:
        self.check_rankable()
        request = self.request
        if request.is_plain:
            from treespecies.families.plain.order import PlainOrder

            return PlainOrder(request.kind, request.size, request.rule.sizes)
        return _state_order(request)

    @cached_property
    def cardinality(self) -> int:
        request = self.request
        if request.conditions:
            return sum(cast("StateOrder", self.order).counts.values())
        return request.series().of_kind(request.kind)[request.size]

    @cached_property
    def mass(self) -> Fraction:
        request = self.request
        limits.MASS_SIZE.check(request.size)
        if request.conditions:
            from treespecies.families.tally import tally

            return printable(Fraction(sum(tally(request, [], mass=True).values())))
        length = request.size + 2
        # No structure in the series has more nodes, and its automorphisms permute them.
        unit = factorial(length << (request.by_leaves or request.kind.shift))
        masses = TreeCounts(request.finite_rule, length, request.by_leaves, unit)
        return ratio(masses.of_kind(request.kind)[request.size], unit)

    def samples(self, count: int, random: Random) -> list[str]:
        from treespecies.families.plain.sampling import PlainSampler
        from treespecies.families.series.sampling import Sampler

        request = self.request
        if request.conditions:
            return [self.order.unrank(random.randrange(self.cardinality)) for _ in range(count)]
        sampler = (PlainSampler if request.is_plain else Sampler)(request.series(), random)
        return [sampler.draw(request.kind, request.size) for _ in range(count)]


def cardinalities(requests: Sequence[Request]) -> list[int]:
    """Count one family at ascending sizes, if it can be from one series or one table."""
    largest, sizes = requests[-1], [request.size for request in requests]
    if not largest.conditions:
        counts = largest.series().of_kind(largest.kind)
        return [counts[size] for size in sizes]
    if largest.by_leaves or len(requests) == 1:
        return [Engine(request).cardinality for request in requests[::-1]][::-1]
    return list(_state_order(largest, tuple(sizes)).counts.values())


def part_bounds(index: int, parts: int, count: int) -> tuple[int, int]:
    """Where one of so many parts starts and stops."""
    parts = whole_number(parts, "the number of parts", 1)
    if (index := whole_number(index, "the part")) >= parts:
        raise InputError(f"parts count from 0, so {parts} parts are 0 to {parts - 1}")
    return index * count // parts, (index + 1) * count // parts


def rank_count(ranks: range) -> int:
    """len(), without its upper bound."""
    return ranks.index(ranks[-1]) + 1 if ranks else 0
