"""A whole family as texts. This picks the arithmetic for each task, and needs no networkx.

The order and the samplers are imported when they are needed, so that a small count starts quickly.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

from treespecies import limits
from treespecies.errors import InputError
from treespecies.families.request import Request
from treespecies.families.series.counting import TreeCounts
from treespecies.numerals import factorial, printable, ratio, whole_number
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.sizes import NodeSizes

if TYPE_CHECKING:
    from random import Random

    from treespecies.families.tables import Tables, TextOrder


class Engine:
    """A family and its slices share one, and so keep their tables as long as they live."""

    def __init__(self, request: Request) -> None:
        self.request = request

    def check_rankable(self) -> None:
        limits.RANK_SIZE.check(self.request.total_sizes[-1])

    @cached_property
    def _tables(self) -> Tables:
        from treespecies.families.tables import tables_for

        self.check_rankable()
        return tables_for(self.request)

    @property
    def order(self) -> TextOrder:
        return self._tables.order

    @cached_property
    def cardinality(self) -> int:
        request = self.request
        if request.conditions:
            return sum(self._tables.counts.values())
        return request.series().of_kind(request.kind)[request.size]

    @cached_property
    def mass(self) -> Fraction:
        request = self.request
        limits.MASS_SIZE.check(request.size)
        if request.rule.asymmetric or (request.rule.ordered and request.kind.is_rooted):
            return printable(Fraction(self.cardinality))
        if request.conditions:
            from treespecies.families.tally import tally

            return printable(Fraction(sum(tally(request, [], mass=True).values())))
        length = request.size + 2
        # No structure in the series has more nodes, and its automorphisms permute them.
        unit = factorial(length << (request.by_leaves or request.kind.shift))
        masses = TreeCounts(request.finite_rule, length, request.by_leaves, unit)
        return ratio(masses.of_kind(request.kind)[request.size], unit)

    def samples(self, count: int, random: Random) -> list[str]:
        """Exactly uniform draws. Each route fixes what its seeds give."""
        from treespecies.families.sampling.plain import PlainSampler
        from treespecies.families.sampling.ruled import Sampler

        request = self.request
        if request.conditions or request.rule.ordered or request.rule.asymmetric:
            return [self.order.unrank(random.randrange(self.cardinality)) for _ in range(count)]
        sampler: PlainSampler | Sampler = Sampler(request.series(), random)
        if request.is_plain:
            light_trees = partial(_rooted_texts, request.rule.sizes)
            sampler = PlainSampler(request.series(), random, light_trees)
        return [sampler.draw(request.kind, request.size) for _ in range(count)]


@lru_cache(maxsize=64)
def _rooted_texts(sizes: NodeSizes, weight: int) -> list[str]:
    blocks = Engine(Request(Kind.ROOTED, weight, LocalRule(sizes))).order.blocks(0)
    return [text.removesuffix(";") for block in blocks for text in block.texts()]


def cardinalities(requests: Sequence[Request]) -> list[int]:
    """Count one family at ascending sizes, if it can be from one series."""
    largest, sizes = requests[-1], [request.size for request in requests]
    if not largest.conditions:
        counts = largest.series().of_kind(largest.kind)
        return [counts[size] for size in sizes]
    if largest.by_leaves or len(requests) == 1:
        return [Engine(request).cardinality for request in requests[::-1]][::-1]
    from treespecies.families.tables import Tables

    return list(Tables(largest, sizes=sizes).counts.values())


def part_bounds(index: int, parts: int, count: int) -> tuple[int, int]:
    """Where one of so many parts starts and stops."""
    parts = whole_number(parts, "the number of parts", 1)
    if (index := whole_number(index, "the part")) >= parts:
        raise InputError(f"parts count from 0, so {parts} parts are 0 to {parts - 1}")
    return index * count // parts, (index + 1) * count // parts


def rank_count(ranks: range) -> int:
    """len(), without its upper bound."""
    return ranks.index(ranks[-1]) + 1 if ranks else 0
