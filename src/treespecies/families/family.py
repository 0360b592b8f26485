"""Families of trees and forests as lazy sequences."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial, reduce
from itertools import chain, repeat
from random import Random
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

from treespecies import limits
from treespecies.errors import InputError, LimitError
from treespecies.families import blocks, counting, parallel
from treespecies.families.kinds import KINDS
from treespecies.families.sampling import Sampler
from treespecies.families.species import Species
from treespecies.numerals import brief, full_text, whole_number
from treespecies.structures.access import skeleton_of
from treespecies.structures.composite import CompositeNode
from treespecies.structures.forest import Forest
from treespecies.structures.pictured import Pictured
from treespecies.structures.sizes import NodeSizes, Sizes
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

if TYPE_CHECKING:
    from concurrent.futures import Executor

Member = TypeVar("Member", bound=CompositeGraph)

_NO_INITIAL: Any = object()


class LengthError(LimitError, OverflowError):
    """len() of something longer than Python allows."""


def checked_length(cardinality: int) -> int:
    if cardinality > sys.maxsize:
        raise LengthError(
            f"there are {brief(cardinality)} members, too many for len() or list(); "
            "use .cardinality, a slice or a loop"
        )
    return cardinality


def random_source(seed: int | Random | None) -> Random:
    if seed is None or isinstance(seed, Random):
        return seed or Random()
    return Random(whole_number(seed, "the seed"))


class Family(Pictured, Sequence[Member]):
    """A sorted, immutable sequence that holds only its own description.

    Get one from `trees`, `rooted_trees`, `forests` or `forests_of_size`. Slices and parts are
    families too.
    """

    def __init__(self, kind: str, size: int, sizes: Sizes, ranks: range | None = None) -> None:
        self._name, self._kind = kind, KINDS[kind]
        self._size = counting.checked_size(size)
        self._sizes = NodeSizes.of(sizes)
        self._length = counting.series_length(self._size)
        self._selection = ranks
        self._ending = ";" if self._size else ""

    @cached_property
    def _ranks(self) -> range:
        if self._selection is not None:
            return self._selection
        return range(counting.cardinality(self._name, self._size, self._sizes))

    def _species(self) -> Species:
        limits.RANK_SIZE.check(self._size)
        return self._kind.species(self._sizes, self._length)

    def _member(self, text: str) -> Member:
        return cast(Member, self._kind.member_type._of(text + self._ending))

    @property
    def cardinality(self) -> int:
        """The number of members, from the counting series."""
        ranks = self._ranks
        return ranks.index(ranks[-1]) + 1 if ranks else 0

    def __len__(self) -> int:
        return checked_length(self.cardinality)

    def __bool__(self) -> bool:
        return bool(self._ranks)

    def _blocks(self) -> Iterator[blocks.Block]:
        species, ranks = self._species(), self._ranks
        stretches = [(ranks.start, self.cardinality)] if ranks.step == 1 else zip(ranks, repeat(1))
        return chain.from_iterable(
            blocks.blocks(species.split("", self._size, start, self._ending), count)
            for start, count in stretches
        )

    def __iter__(self) -> Iterator[Member]:
        return self._members(self._blocks())

    def _members(self, source: Iterator[blocks.Block]) -> Iterator[Member]:
        # FrozenGraph._of, written out: the call would double the cost of a member.
        new, member_type = object.__new__, cast(type[Member], self._kind.member_type)
        for prefix, species, weight, start, stop, suffix in source:
            for text in species.table(weight)[start:stop]:
                member = new(member_type)
                member._code = f"{prefix}{text}{suffix}"
                yield member

    def __reversed__(self) -> Iterator[Member]:
        return iter(self[::-1])

    @overload
    def __getitem__(self, index: int) -> Member: ...
    @overload
    def __getitem__(self, index: slice) -> Family[Member]: ...
    def __getitem__(self, index: int | slice) -> Member | Family[Member]:
        limits.RANK_SIZE.check(self._size)
        if isinstance(index, slice):
            return Family(self._name, self._size, self._sizes, self._ranks[index])
        if not hasattr(index, "__index__"):
            raise TypeError(f"an index must be an integer or a slice, not {type(index).__name__}")
        if not -self.cardinality <= (index := operator.index(index)) < self.cardinality:
            raise IndexError(
                f"index {brief(index)} is outside a family of {brief(self.cardinality)} members"
            )
        return self._member(self._species().unrank(self._size, self._ranks[index]))

    def _has_shape_of(self, item: object) -> bool:
        """Whether the whole family, before any slice, holds the item."""
        if not isinstance(item, self._kind.member_type):
            return False
        parts = item.trees if isinstance(item, Forest) else [item]
        weights = [part.total_size - self._kind.shift for part in parts]
        allowed = map(self._sizes.allows, set(skeleton_of(item).sizes))
        return sum(weights) == self._size and all(weights) and all(allowed)

    def __contains__(self, item: object) -> bool:
        return self._has_shape_of(item) and (
            self._selection is None or self._species().rank(str(item)) in self._selection
        )

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """Return the rank of a member: its place in iteration order, from 0."""
        if self._has_shape_of(value):
            rank = self._species().rank(str(value))
            if rank in self._ranks[start:stop]:
                return self._ranks.index(rank)
        raise InputError(f"{value!r:.200} is not in {self!r:.200}")

    def count(self, value: Any) -> int:
        """Return 1 for a member and 0 otherwise. The number of members is `cardinality`."""
        return int(value in self)

    def part(self, index: int, parts: int) -> Family[Member]:
        """Return part `index`, from 0, of so many contiguous parts that differ by at most one."""
        parts = whole_number(parts, "the number of parts", 1)
        if (index := whole_number(index, "the part")) >= parts:
            raise InputError(f"parts count from 0, so {parts} parts are 0 to {parts - 1}")
        limits.RANK_SIZE.check(self._size)
        return self[index * self.cardinality // parts : (index + 1) * self.cardinality // parts]

    def sample(self, count: int = 1, seed: int | Random | None = None) -> list[Member]:
        """Return independent, exactly uniform draws. A seed makes them repeatable."""
        count, random = whole_number(count, "the number of draws"), random_source(seed)
        limits.SAMPLE.check(count * max(self._size, 100))
        if count and not self:
            raise InputError(f"{self!r:.200} is empty, so there is nothing to sample")
        if self._selection is not None:
            return [self[random.randrange(self.cardinality)] for _ in range(count)]
        sampler = Sampler(self._sizes, self._length, random)
        return [self._member(self._kind.draw(sampler, self._size)) for _ in range(count)]

    def map_reduce(
        self,
        function: Callable[[Member], Any],
        combine: Callable[[Any, Any], Any] = operator.add,
        *,
        initial: Any = _NO_INITIAL,
        executor: Executor | None = None,
        parts: int = 64,
    ) -> Any:
        """Apply `function` to every member and combine the results in order, by default as a sum.

        An executor receives the descriptions of `parts` parts and lists each by itself. `combine`
        must be associative. `initial` enters once, on the left.
        """
        parts = min(whole_number(parts, "the number of parts", 1), self.cardinality)
        if not parts and initial is _NO_INITIAL:
            raise InputError(f"{self!r:.200} is empty: pass initial=")
        pieces = (self.part(index, parts) for index in range(parts))
        results = parallel.map_parts(partial(parallel.fold, function, combine), pieces, executor)
        if initial is _NO_INITIAL:
            return reduce(combine, results)
        return reduce(combine, results, initial)

    def __reduce__(self) -> tuple[Any, ...]:
        return Family, (self._name, self._size, self._sizes.argument, self._selection)

    def _identity(self) -> tuple[Any, ...]:
        return self._name, self._size, self._sizes, self._ranks

    def __eq__(self, other: object) -> bool:
        return (
            self._identity() == other._identity() if isinstance(other, Family) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        sizes = self._sizes.argument
        text = f"{self._name}({self._size}{'' if sizes == 'odd' else f', sizes={sizes!r}'})"
        if (ranks := self._selection) is None:
            return text
        if not ranks:
            return f"{text}[0:0]"
        stop = full_text(ranks.stop) if ranks.stop >= 0 else ""
        return (
            f"{text}[{full_text(ranks.start)}:{stop}{'' if ranks.step == 1 else f':{ranks.step}'}]"
        )

    def _caption(self) -> str:
        counted = self._size <= limits.RANK_SIZE.most
        return f"{self!r:.200}{f' with {brief(self.cardinality)} members' if counted else ''}"


def trees(size: int, sizes: Sizes = "odd") -> Family[Tree]:
    """G_r: the unrooted trees of a total size.

    `sizes` names the allowed node sizes: "odd", "any", 1 for ordinary trees, or a set of integers.
    """
    return Family("trees", size, sizes)


def rooted_trees(size: int, sizes: Sizes = "odd") -> Family[RootedTree]:
    """The rooted trees of a total size."""
    return Family("rooted_trees", size, sizes)


def forests(size: int, sizes: Sizes = "odd") -> Family[Forest]:
    """H_r: the forests of trees of size 2 or more, whose total size less their number is r."""
    return Family("forests", size, sizes)


def forests_of_size(size: int, sizes: Sizes = "odd") -> Family[Forest]:
    """All the forests of a total size, with trees of size 1 too."""
    return Family("forests_of_size", size, sizes)


def composite_nodes(size: int, *, internal: bool = False) -> list[CompositeNode]:
    """The composite nodes of a size: one of the set C, or with `internal` those of C-tilde."""
    if whole_number(size, "the size") % 2 == 0:
        return []
    if not internal:
        return [CompositeNode(size)]
    limits.INTERNAL_SIZE.check(size)
    return [CompositeNode._of((size, tree)) for tree in trees(size, sizes=1)]
