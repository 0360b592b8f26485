"""Many skeletons at once, as numpy arrays, and the values that a measure gives them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from treespecies.structures.canonical.skeleton import Skeleton

Integers: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

# Numbers up to so many times their count are told apart by a table, which is faster than sorting.
_WIDEST_TABLE = 8
# More than any family has.
_COLORS = 1 << 12


def distinct(numbers: NDArray[Any]) -> tuple[NDArray[Any], Integers]:
    """The different numbers in ascending order, and for each number its place among those."""
    if numbers.dtype.kind == "i" and numbers.size:
        lowest = int(numbers.min())
        if (length := int(numbers.max()) - lowest + 1) <= _WIDEST_TABLE * numbers.size:
            table, offsets = np.zeros(length, np.int64), numbers - lowest
            table[offsets] = 1
            found = np.flatnonzero(table)
            table[found] = np.arange(len(found), dtype=np.int64)
            return found + lowest, table[offsets]
    found, places = np.unique(numbers, return_inverse=True)
    return found, places.reshape(numbers.shape)


class Column(NamedTuple):
    """A value for each member of a batch. Members share their values, so Python meets few."""

    places: Integers
    """For each member, the place of its value in `values`."""
    values: list[Any]
    """A value may stand here twice."""

    @classmethod
    def of(cls, numbers: NDArray[Any]) -> Column:
        values, places = distinct(numbers)
        return cls(places, values.tolist())

    @classmethod
    def of_products(cls, factors: Integers) -> Column:
        """The product of each member's factors. It may be long, so count how often each occurs."""
        values = distinct(factors)[0].tolist()
        powers = [cls.of((factors == value).sum(axis=0)) for value in values]
        return cls.joint(powers, factors.shape[1]).mapped(lambda each: prod(map(pow, values, each)))

    @classmethod
    def joint(cls, columns: Sequence[Column], members: int) -> Column:
        """The tuples of the values in some columns."""
        places = np.zeros(members, np.int64)
        for column in columns:
            _, places = distinct(places * len(column.values) + column.places)
        examples = np.zeros(places.max(initial=-1) + 1, np.int64)
        examples[places] = np.arange(members, dtype=np.int64)
        items = [map(each.values.__getitem__, each.places[examples].tolist()) for each in columns]
        return cls(places, list(zip(*items)) if columns else [()])

    def counts(self) -> list[int]:
        """How many members have each value."""
        return list(np.bincount(self.places).tolist())

    def mapped(self, function: Any) -> Column:
        return Column(self.places, list(map(function, self.values)))


class Skeletons:
    """Each array has a row for each node, and a column for each member.

    Nodes are numbered depth first. A member with fewer nodes is padded, with size 0 and parent -1.
    """

    def __init__(
        self,
        parents: NDArray[Any],
        sizes: NDArray[Any],
        colors: NDArray[Any] | None,
        rooted: bool,
        are_shapes: bool,
    ) -> None:
        """`colors` holds the numbers of the colours, and -1 in the padding."""
        self.are_shapes = are_shapes
        """Whether the skeletons are canonical, with one label and no order."""
        self.parents, self.sizes, self.colors, self._rooted = parents, sizes, colors, rooted
        self.width, self.members = parents.shape

    def __len__(self) -> int:
        return int(self.members)

    @classmethod
    def of_one(cls, skeleton: Skeleton) -> Skeletons:
        """Only the shape is kept."""
        parents = np.array(skeleton.parents, np.int64)[:, None]
        return cls(parents, np.ones_like(parents), None, rooted=True, are_shapes=False)

    def only(self, kept: Integers) -> Skeletons:
        """Some of the members."""
        parents, sizes = self.parents.take(kept, axis=1), self.sizes.take(kept, axis=1)
        colors = None if self.colors is None else self.colors.take(kept, axis=1)
        return Skeletons(parents, sizes, colors, self._rooted, self.are_shapes)

    def shape_of(self, member: int) -> Skeleton:
        parents = self.parents[self.is_node[:, member], member].tolist()
        return Skeleton([1] * len(parents), parents)

    @cached_property
    def is_node(self) -> Flags:
        return self.sizes > 0

    @cached_property
    def has_parent(self) -> Flags:
        return self.parents >= 0

    @cached_property
    def is_root(self) -> Flags:
        return self.is_node & ~self.has_parent

    @cached_property
    def above(self) -> Integers:
        """The place of each parent in a flattened array, which has one more row for no parent."""
        rows = np.where(self.has_parent, self.parents, self.width).astype(np.int64)
        places: Integers = rows * self.members + np.arange(self.members, dtype=np.int64)
        return places

    def _with_spare_row(self, values: NDArray[Any]) -> NDArray[Any]:
        """A copy in row order, so that its flat form is a view of it."""
        copy = np.zeros((self.width + 1, self.members), np.result_type(values, np.int64))
        copy[:-1] = values
        return copy

    def at_parents(self, values: NDArray[Any]) -> NDArray[Any]:
        """The value at the parent of each node, or 0."""
        return self._with_spare_row(values).take(self.above)

    def branch_totals(self, values: NDArray[Any]) -> Integers:
        """Sum a value of the nodes over the branch at each node."""
        totals = self._with_spare_row(values)
        flat = totals.reshape(-1)
        for node in range(self.width - 1, 0, -1):
            flat[self.above[node]] += totals[node]
        return totals[:-1]

    def path_totals(self, values: NDArray[Any]) -> Integers:
        """Sum a value of the nodes over the path from the root to each node."""
        totals = self._with_spare_row(values)
        for node in range(1, self.width):
            totals[node] += totals.take(self.above[node])
        return totals[:-1]

    @cached_property
    def spans(self) -> Integers:
        """The number of nodes in the branch at each node."""
        return self.branch_totals(self.is_node)

    def count_children(self, which: Flags) -> Integers:
        """For each node, how many of some nodes are its children."""
        counts = np.bincount(self.above[which], minlength=self.above.size + self.members)
        return counts.reshape(-1, self.members)[:-1]

    @cached_property
    def child_counts(self) -> Integers:
        return self.count_children(self.has_parent)

    @cached_property
    def leaves_below(self) -> Integers:
        return self.branch_totals(self.is_node & (self.child_counts == 0))

    @cached_property
    def labels(self) -> Integers:
        """A number for the size and the colour of each node."""
        sizes = self.sizes.astype(np.int64)
        return sizes if self.colors is None else sizes * _COLORS + self.colors + 1

    def size_and_color(self, label: int, names: Sequence[str]) -> tuple[int, str | None]:
        """Undo `labels`."""
        if self.colors is None:
            return label, None
        size, color = divmod(label, _COLORS)
        return size, names[color - 1]

    def _repeats(self, starts: Integers, lengths: Integers, members: Integers) -> Flags:
        """Whether each of some stretches of nodes is followed by a copy of itself."""
        marks = self.labels << 16 | self.spans
        found, open_cases = np.ones(len(starts), np.bool_), np.flatnonzero(lengths)
        for offset in range(lengths.max(initial=0)):
            nodes, own = starts[open_cases] + offset, members[open_cases]
            is_equal = marks[nodes, own] == marks[nodes + lengths[open_cases], own]
            found[open_cases[~is_equal]] = False
            open_cases = open_cases[is_equal & (lengths[open_cases] > offset + 1)]
        return found

    @cached_property
    def twin_offsets(self) -> Integers:
        """How far before each node an identical branch of its parent starts, or 0 if none does.

        In a canonical skeleton without an order, such twins are neighbours. So are equal trees.
        """
        spans, rows = self.spans, np.arange(self.width, dtype=np.int64)[:, None]
        nodes, members = np.nonzero(self.is_node & (rows + 2 * spans <= self.width))
        lengths = spans[nodes, members]
        is_twin = self.parents[nodes, members] == self.parents[nodes + lengths, members]
        is_twin[is_twin] = self._repeats(nodes[is_twin], lengths[is_twin], members[is_twin])
        offsets = np.zeros_like(spans)
        offsets[(nodes + lengths)[is_twin], members[is_twin]] = lengths[is_twin]
        return offsets

    def automorphism_counts(self) -> Column:
        """As `Symmetry.order`, for canonical skeletons whose branches have no order."""
        spans, earlier = self.spans, self.twin_offsets
        # The m-th of a run has the factor m, so that a run of m has m! in all.
        factors, everyone = np.ones_like(spans), np.arange(self.members, dtype=np.int64)
        for node in range(1, self.width):
            factors[node] += np.where(earlier[node], factors[node - earlier[node], everyone], 0)
        if not self._rooted:
            factors[self._with_equal_halves()] *= 2
        return Column.of_products(factors)

    def _with_equal_halves(self) -> tuple[Integers, Integers]:
        """The roots of the trees whose central edge has identical sides."""
        spans, labels = self.spans, self.labels
        may_swap = (spans[:-1] == 2 * spans[1:]) & (labels[:-1] == labels[1:])
        roots, members = np.nonzero(may_swap & self.has_parent[1:] & self.is_root[:-1])
        swaps = self._repeats(roots + 2, spans[roots + 1, members] - 1, members)
        return roots[swaps], members[swaps]
