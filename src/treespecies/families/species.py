"""Rooted trees, free trees and multisets of either, as ordered lists of canonical texts.

In the public order, the last and largest branch varies fastest. A long run of texts is therefore
one context with a hole, which the members of a lighter species fill in turn. A species splits its
texts into such runs; a run is split again until its hole is light enough to have a table.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from treespecies.families import counting
from treespecies.families.multisets import (
    MultisetOrder,
    combination_count,
    rank_combination,
    unrank_combination,
)
from treespecies.structures.sizes import NodeSizes
from treespecies.structures.skeleton import Skeleton, graft, halves

# The most texts that one species keeps in all its tables.
_TABLE_BUDGET = 150_000

# (prefix, species, weight, start, suffix): prefix + text + suffix, for the texts from a rank on.
Run = tuple[str, "Species", int, int, str]
# A piece of text, or the member (species, weight, rank) whose text belongs there.
Piece = str | tuple["Species", int, int]


class Species(ABC):
    def __init__(self, counts: Sequence[int]) -> None:
        self.counts = counts
        self.tabulated = bisect_right(list(accumulate(counts)), _TABLE_BUDGET)
        """The weights below this one have tables."""
        self._tables: dict[int, list[str]] = {}

    @abstractmethod
    def split(self, prefix: str, weight: int, start: int, suffix: str) -> Iterator[Run]:
        """Divide a run into runs with lighter holes."""

    @abstractmethod
    def pieces(self, weight: int, rank: int) -> list[Piece]:
        """Take one member apart, by one level."""

    @abstractmethod
    def rank(self, text: str) -> int:
        """Return the rank of a member among those of its weight."""

    def table(self, weight: int) -> list[str]:
        if weight not in self._tables:
            self._tables[weight] = list(texts(self.split("", weight, 0, "")))
        return self._tables[weight]

    def unrank(self, weight: int, rank: int) -> str:
        done: list[str] = []
        pending: list[Piece] = [(self, weight, rank)]
        while pending:
            piece = pending.pop()
            if isinstance(piece, str):
                done.append(piece)
            elif table := piece[0]._tables.get(piece[1]):
                done.append(table[piece[2]])
            else:
                pending += reversed(piece[0].pieces(piece[1], piece[2]))
        return "".join(done)

    def texts_from(self, weight: int, start: int, suffix: str = "") -> Iterator[str]:
        return texts(iter([("", self, weight, start, suffix)]))


def tabulated_runs(runs: Iterator[Run]) -> Iterator[Run]:
    """Split runs until every hole has a table. The explicit stack is as deep as the trees."""
    stack = [runs]
    while stack:
        for run in stack[-1]:
            if run[2] < run[1].tabulated:
                yield run
            else:
                prefix, species, weight, start, suffix = run
                stack.append(species.split(prefix, weight, start, suffix))
                break
        else:
            stack.pop()


def texts(runs: Iterator[Run]) -> Iterator[str]:
    for prefix, species, weight, start, suffix in tabulated_runs(runs):
        table = species.table(weight)
        for text in table[start:] if start else table:
            yield f"{prefix}{text}{suffix}"


class Multisets(Species):
    """Ascending lists of members. A member weighs its total size less `shift`."""

    def __init__(
        self, member: Species, series: counting.MultisetSeries, separator: str, shift: int = 0
    ) -> None:
        super().__init__(series.totals)
        self.order = MultisetOrder(series)
        self._member, self._separator, self._shift = member, separator, shift
        self._tables[0] = [""]

    def split(
        self, prefix: str, weight: int, start: int, suffix: str, cap: int | None = None
    ) -> Iterator[Run]:
        if start >= self.counts[weight]:
            return
        if not weight:
            yield prefix, self, 0, 0, suffix
            return
        member = self._member
        for top, copies, rank in self.order.groups(weight, weight if cap is None else cap, start):
            choices, size, light = self.order.members[top], top + self._shift, weight - top * copies
            first, low = divmod(rank, combination_count(choices, copies))
            lighter = self.texts_from(light, first, self._separator if light else "")
            for _, head in zip(range(first, self.order.count(light, top - 1)), lighter):
                if copies == 1:
                    yield prefix + head, member, size, low, suffix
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
                yield head + text, member, size, hole if rank == inner else rank, suffix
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


class _Trees(Species):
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
                    yield f"{prefix}{size}", self.branches, 0, 0, suffix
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
        series = counting.rooted_series(sizes, length)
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
        super().__init__(counting.free_counts(sizes, length))
        self._rooted = rooted_species(sizes, length)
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
                yield prefix + before, self._rooted, weight // 2, hole, after + suffix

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
def rooted_species(sizes: NodeSizes, length: int) -> RootedTrees:
    return RootedTrees(sizes, length)


@lru_cache(maxsize=4)
def free_species(sizes: NodeSizes, length: int) -> FreeTrees:
    return FreeTrees(sizes, length)


@lru_cache(maxsize=4)
def forest_species(sizes: NodeSizes, length: int, shift: int) -> Multisets:
    series = counting.forest_series(sizes, length, shift)
    return Multisets(free_species(sizes, length), series, "; ", shift)
