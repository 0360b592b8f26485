"""Rooted trees, free trees and multisets of either, as ordered lists of canonical texts.

In the public order, the last and largest branch varies fastest. A long run of texts is therefore
one context with a hole, which the members of a lighter list fill in turn. A list splits its texts
into such runs; a run is split again until its hole is light enough to have a table.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from treespecies.families.blocks import NO_HOLE, Block, Table
from treespecies.families.plain.multisets import (
    MultisetOrder,
    combination_count,
    rank_combination,
    unrank_combination,
)
from treespecies.families.series.counting import series_length, tree_counts
from treespecies.families.series.multisets import MultisetCounts
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.sizes import NodeSizes
from treespecies.structures.canonical.skeleton import Skeleton, graft, halves

# The most texts that one list keeps in all its tables.
_TABLE_BUDGET = 150_000


class Run(NamedTuple):
    """The texts prefix + text + suffix, for those of one weight in a list, from a rank on."""

    prefix: str
    hole: Ordered
    weight: int
    start: int
    suffix: str


# A piece of text, or the member (list, weight, rank) whose text belongs there.
Piece: TypeAlias = "str | tuple[Ordered, int, int]"


class Ordered(ABC):
    def __init__(self, counts: Sequence[int]) -> None:
        self.counts = counts
        self.tabulated = bisect_right(list(accumulate(counts)), _TABLE_BUDGET)
        """The weights below this one have tables."""
        self._tables: dict[int, Table] = {}

    @abstractmethod
    def split(self, prefix: str, weight: int, start: int, suffix: str) -> Iterator[Run]:
        """Divide a run into runs with lighter holes."""

    @abstractmethod
    def pieces(self, weight: int, rank: int) -> list[Piece]:
        """Take one member apart, by one level."""

    @abstractmethod
    def rank(self, text: str) -> int:
        """Return the rank of a member among those of its weight."""

    def table(self, weight: int) -> Table:
        if weight not in self._tables:
            self._tables[weight] = Table(list(_texts(self.split("", weight, 0, ""))), weight)
        return self._tables[weight]

    def unrank(self, weight: int, rank: int) -> str:
        done: list[str] = []
        pending: list[Piece] = [(self, weight, rank)]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                done.append(piece)
            else:
                source, weight, rank = piece
                if table := source._tables.get(weight):
                    done.append(table.texts[rank])
                else:
                    pending += reversed(source.pieces(weight, rank))
        return "".join(done)

    def texts_from(self, weight: int, start: int, suffix: str = "") -> Iterator[str]:
        return _texts(iter([Run("", self, weight, start, suffix)]))


def _blocks(runs: Iterator[Run]) -> Iterator[Block]:
    """Split runs until every hole has a table. The explicit stack is as deep as the trees."""
    stack = [runs]
    while stack:
        for prefix, hole, weight, start, suffix in stack[-1]:
            if weight >= hole.tabulated:
                stack.append(hole.split(prefix, weight, start, suffix))
                break
            yield Block(prefix, hole.table(weight), start, hole.counts[weight], suffix)
        else:
            stack.pop()


def _texts(runs: Iterator[Run]) -> Iterator[str]:
    for prefix, table, start, _, suffix in _blocks(runs):
        for text in table.texts[start:] if start else table.texts:
            yield f"{prefix}{text}{suffix}"


class Multisets(Ordered):
    """Ascending lists of members. A member weighs its total size less `shift`."""

    def __init__(
        self, member: Ordered, series: MultisetCounts, separator: str, shift: int = 0
    ) -> None:
        super().__init__(series.totals)
        self.order = MultisetOrder(series)
        self._member, self._separator, self._shift = member, separator, shift
        self._tables[0] = NO_HOLE

    def split(
        self, prefix: str, weight: int, start: int, suffix: str, cap: int | None = None
    ) -> Iterator[Run]:
        if start >= self.counts[weight]:
            return
        if not weight:
            yield Run(prefix, self, 0, 0, suffix)
            return
        member = self._member
        for top, copies, rank in self.order.groups(weight, weight if cap is None else cap, start):
            choices, size, light = self.order.members[top], top + self._shift, weight - top * copies
            first, low = divmod(rank, combination_count(choices, copies))
            lighter = self.texts_from(light, first, self._separator if light else "")
            for _, head in zip(range(first, self.order.count(light, top - 1)), lighter):
                if copies == 1:
                    yield Run(prefix + head, member, size, low, suffix)
                else:
                    ranks = unrank_combination(choices, copies, low) if low else [0] * copies
                    yield from self._equal_weights(prefix + head, size, ranks, suffix)
                low = 0

    def _equal_weights(
        self, prefix: str, size: int, ranks: list[int], suffix: str
    ) -> Iterator[Run]:
        """Step through the ascending lists from `ranks` on. Their last member is the hole."""
        member, separator = self._member, self._separator
        last = member.counts[size] - 1
        *outer, inner, hole = ranks
        while True:
            head = prefix + "".join([member.unrank(size, rank) + separator for rank in outer])
            for rank, text in enumerate(member.texts_from(size, inner, separator), inner):
                yield Run(head + text, member, size, hole if rank == inner else rank, suffix)
            place = bisect_right(outer, last - 1) - 1
            if place < 0:
                return
            inner = hole = outer[place] + 1
            outer[place:] = [inner] * (len(outer) - place)

    def pieces(self, weight: int, rank: int) -> list[Piece]:
        pieces: list[Piece] = []
        for member_weight, member_rank in self.order.unrank(weight, rank):
            pieces += (self._member, member_weight + self._shift, member_rank), self._separator
        return pieces[:-1]

    def rank(self, text: str) -> int:
        return self.order.rank(
            [
                (sum(Skeleton.of(tree).sizes) - self._shift, self._member.rank(tree))
                for tree in text.split()
            ]
        )


class _Trees(Ordered):
    """Trees that are a root of an allowed size with a multiset of branches, each up to a cap."""

    sizes: NodeSizes
    branches: Multisets

    @abstractmethod
    def _cap(self, weight: int) -> int: ...

    def _root_counts(self, weight: int) -> Iterator[tuple[int, int]]:
        """Yield each size of root with the number of trees that have it."""
        for size in self.sizes.up_to(weight):
            yield size, self.branches.order.count(weight - size, self._cap(weight))

    def _before_root(self, weight: int, root: int) -> int:
        before = 0
        for size, count in self._root_counts(weight):
            if size >= root:
                break
            before += count
        return before

    def split(self, prefix: str, weight: int, start: int, suffix: str) -> Iterator[Run]:
        for size, count in self._root_counts(weight):
            if start < count:
                if size == weight:
                    yield Run(f"{prefix}{size}", self.branches, 0, 0, suffix)
                else:
                    yield from self.branches.split(
                        f"{prefix}(", weight - size, start, f"){size}{suffix}", self._cap(weight)
                    )
            start = max(start - count, 0)

    def pieces(self, weight: int, rank: int) -> list[Piece]:
        for size, count in self._root_counts(weight):
            if rank < count:
                if size == weight:
                    return [str(size)]
                return ["(", (self.branches, weight - size, rank), f"){size}"]
            rank -= count
        raise IndexError(rank)


class RootedTrees(_Trees):
    def __init__(self, sizes: NodeSizes, length: int) -> None:
        series = tree_counts(LocalRule(sizes), length).branches
        super().__init__(series.members)
        self.sizes, self.branches = sizes, Multisets(self, series, ",")

    def _cap(self, weight: int) -> int:
        return weight

    def rank(self, text: str) -> int:
        skeleton = Skeleton.of(text)
        weights = skeleton.weights()
        members: list[list[tuple[int, int]]] = [[] for _ in weights]
        for node in reversed(range(len(weights))):
            rank = self._before_root(weights[node], skeleton.sizes[node])
            rank += self.branches.order.rank(members[node])
            if node:
                members[skeleton.parents[node]].append((weights[node], rank))
        return rank


class FreeTrees(_Trees):
    """Trees with a central node, and after them the pairs of halves on a central edge."""

    def __init__(self, sizes: NodeSizes, length: int) -> None:
        super().__init__(tree_counts(LocalRule(sizes), length).free)
        self._rooted = rooted_list(sizes, length)
        self.sizes, self.branches = sizes, self._rooted.branches

    def _cap(self, weight: int) -> int:
        return (weight - 1) // 2

    def _halves(self, weight: int) -> tuple[int, int]:
        """The number of possible halves, and the rank of the first tree with a central edge."""
        choices = 0 if weight % 2 else self._rooted.counts[weight // 2]
        return choices, self.counts[weight] - combination_count(choices, 2)

    def split(self, prefix: str, weight: int, start: int, suffix: str) -> Iterator[Run]:
        yield from super().split(prefix, weight, start, suffix)
        choices, first = self._halves(weight)
        if choices:
            smaller, larger = unrank_combination(choices, 2, max(start - first, 0))
            for rank, half in enumerate(self._rooted.texts_from(weight // 2, smaller), smaller):
                before, after = graft(half)
                hole = larger if rank == smaller else rank
                yield Run(prefix + before, self._rooted, weight // 2, hole, after + suffix)

    def pieces(self, weight: int, rank: int) -> list[Piece]:
        choices, first = self._halves(weight)
        if rank < first:
            return super().pieces(weight, rank)
        smaller, larger = unrank_combination(choices, 2, rank - first)
        before, after = graft(self._rooted.unrank(weight // 2, smaller))
        return [before, (self._rooted, weight // 2, larger), after]

    def rank(self, text: str) -> int:
        sizes = Skeleton.of(text).sizes
        weight = sum(sizes)
        if sides := halves(text):
            choices, first = self._halves(weight)
            return first + rank_combination(choices, [self._rooted.rank(side) for side in sides])
        among_branches = self._rooted.rank(text) - self._rooted._before_root(weight, sizes[0])
        return self._before_root(weight, sizes[0]) + among_branches


@lru_cache(maxsize=4)
def rooted_list(sizes: NodeSizes, length: int) -> RootedTrees:
    return RootedTrees(sizes, length)


@lru_cache(maxsize=4)
def _free_list(sizes: NodeSizes, length: int) -> FreeTrees:
    return FreeTrees(sizes, length)


@lru_cache(maxsize=4)
def _forest_list(sizes: NodeSizes, length: int, shift: int) -> Multisets:
    series = tree_counts(LocalRule(sizes), length).forests(shift)
    return Multisets(_free_list(sizes, length), series, "; ", shift)


class PlainOrder(NamedTuple):
    """The order of one family. The tables stay in the caches, which families share."""

    kind: Kind
    size: int
    sizes: NodeSizes

    @property
    def _list(self) -> Ordered:
        length = series_length(self.size)
        if self.kind.is_forest:
            return _forest_list(self.sizes, length, self.kind.shift)
        return (rooted_list if self.kind.is_rooted else _free_list)(self.sizes, length)

    def unrank(self, rank: int) -> str:
        return f"{self._list.unrank(self.size, rank)};" if self.size else ""

    def rank(self, text: str) -> int:
        return self._list.rank(text)

    def blocks(self, start: int) -> Iterator[Block]:
        return _blocks(self._list.split("", self.size, start, ";" if self.size else ""))
