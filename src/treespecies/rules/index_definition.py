"""What an index sums over, its terms, and its value on one tree."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias, cast

from treespecies.errors import InputError
from treespecies.rules.kinds import Kind
from treespecies.rules.reals import FloatSum, are_close, nearly_zero
from treespecies.structures.canonical.skeleton import Skeleton

Number: TypeAlias = int | Fraction | float
# The numbers from which one term is computed.
Arguments: TypeAlias = tuple[int, ...]

WITHOUT_CHAINS = (
    ". To drop the nodes with one child from a tree, take series_reduced().without_stem() "
    "(--series-reduced --without-stem)"
)


class Over(StrEnum):
    """What an index sums over. Each value ends the name of a constructor, and is in pickles."""

    DEGREES = "degrees"
    NODES = "nodes"
    SPLITS = "splits"
    CLADES = "clades"
    FORKS = "forks"
    STATES = "states"
    """It has no constructor. The function takes a kind, and returns an `Adding`."""


@dataclass(frozen=True)
class Definition:
    """What the package needs to know of an `Index`."""

    over: Over
    function: Callable[..., Any]
    name: str | None = None
    with_root: bool = True
    """Whether the root is one of the clades."""

    def __str__(self) -> str:
        return self.name or f"the index of {self.over}"

    @property
    def needs_root(self) -> bool:
        return self.over in (Over.CLADES, Over.FORKS)

    @property
    def needs_binary_trees(self) -> bool:
        return self.over is Over.FORKS

    def check_kind(self, kind: Kind) -> None:
        if self.needs_root and not kind.is_rooted:
            raise kind.lack_of_a_root(str(self))

    def term(self, arguments: Arguments) -> Number:
        """One term, or an error that says why there is none."""
        value = self._number(arguments)
        if self.over in (Over.DEGREES, Over.SPLITS) and arguments[0] != arguments[1]:
            other = self._number(arguments[::-1])
            if other != value and not are_close(value, other):
                raise InputError(
                    f"{self} must be symmetric, since an edge has no direction: its function "
                    f"gives {value!s:.40} for {arguments} and {other!s:.40} for {arguments[::-1]}"
                )
        return value

    def _number(self, arguments: Arguments) -> Number:
        try:
            value = self.function(*arguments)
        except InputError:
            raise
        except Exception as error:
            raise InputError(f"{self._at(arguments)} raised {error!r:.200}") from error
        if type(value) is int or (type(value) is float and math.isfinite(value)):
            return value
        # numpy's booleans are no numbers by their type.
        if isinstance(value, Integral) or type(value).__name__ in ("bool", "bool_"):
            return int(value)
        if isinstance(value, Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, Real) and math.isfinite(value):
            return float(value)
        raise InputError(
            f"{self._at(arguments)} gives {value!r:.60}, "
            "which is no integer, Fraction or finite float"
        )

    def _at(self, arguments: Arguments) -> str:
        return f"the function of {self}, for {' and '.join(map(str, arguments))},"

    def value(self, skeleton: Skeleton) -> Number:
        """The index of a tree or forest. Floats are added exactly, and rounded once."""
        total = self.total(skeleton)
        return float(total) if isinstance(total, FloatSum) else total

    def total(self, skeleton: Skeleton) -> int | Fraction | FloatSum:
        """The sum of the terms of a tree or forest, before any rounding."""
        terms = [(self.term(arguments), count) for arguments, count in self.occurrences(skeleton)]
        if not any(isinstance(term, float) for term, _ in terms):
            return cast("int | Fraction", sum(term * count for term, count in terms))
        ratios = [(*term.as_integer_ratio(), count) for term, count in terms]
        common = math.lcm(*(bottom for _, bottom, _ in ratios))
        numerator = sum(top * count * (common // bottom) for top, bottom, count in ratios)
        try:
            total = FloatSum(Fraction(numerator, common), nearly_zero([float(t) for t, _ in terms]))
            float(total)
        except OverflowError:
            raise self.overflow() from None
        return total

    def occurrences(self, skeleton: Skeleton) -> Iterable[tuple[Arguments, int]]:
        """The arguments of the terms of a tree or forest, and how often each occurs."""
        return Counter(self._arguments(skeleton)).items()

    def overflow(self) -> InputError:
        return InputError(f"{self} is too large for a float: let its function give integers")

    def _arguments(self, skeleton: Skeleton) -> Iterator[Arguments]:
        """The arguments of each term. Pairs descend."""
        parents, children = skeleton.parents, skeleton.children()
        if self.over in (Over.DEGREES, Over.NODES):
            degrees = [len(below) + (parent >= 0) for below, parent in zip(children, parents)]
            if self.over is Over.NODES:
                return ((degree,) for degree in degrees)
            ends = zip(degrees, parents)
            return (descending(own, degrees[parent]) for own, parent in ends if parent >= 0)
        if self.over is Over.SPLITS:
            return _splits(parents)
        leaves = skeleton.leaves_below()
        inner = [node for node, below in enumerate(children) if below]
        if self.over is Over.CLADES:
            return ((leaves[node],) for node in inner if parents[node] >= 0 or self.with_root)
        for node in inner:
            if len(children[node]) != 2:
                raise InputError(
                    f"{self} is defined on binary trees, whose nodes have 0 or 2 children, and "
                    f"this tree has a node with {len(children[node])}"
                    + (WITHOUT_CHAINS if len(children[node]) == 1 else "")
                )
        return (descending(*map(leaves.__getitem__, children[node])) for node in inner)


def descending(first: int, second: int) -> Arguments:
    return (first, second) if first >= second else (second, first)


def _splits(parents: list[int]) -> Iterator[Arguments]:
    """For each edge, the nodes on its two sides, within its own tree."""
    below, roots = [1] * len(parents), list(range(len(parents)))
    for node in reversed(range(len(parents))):
        if parents[node] >= 0:
            below[parents[node]] += below[node]
    for node, parent in enumerate(parents):
        if parent >= 0:
            roots[node] = roots[parent]
            yield descending(below[node], below[roots[node]] - below[node])
