"""Rules that each node obeys by itself: its size, its colour, its degree and its children."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

from treespecies import limits
from treespecies.errors import InputError
from treespecies.numerals import whole_number
from treespecies.rules.fold import Fold, Node
from treespecies.rules.numbers import ALL_NUMBERS, Numbers, NumberSet
from treespecies.rules.sizes import NodeSizes, Sizes
from treespecies.structures.labels.colors import read_color

Colors: TypeAlias = "int | str | Iterable[str] | Mapping[str, Numbers | None]"
# For each colour, the numbers of children that a node may have.
ChildCounts: TypeAlias = "dict[str | None, NumberSet]"

_NOT_ONE = NumberSet.of("0,2:", "children")


@dataclass(frozen=True)
class LocalRule:
    sizes: NodeSizes
    degrees: NumberSet = ALL_NUMBERS
    children: NumberSet = ALL_NUMBERS
    colors: tuple[tuple[str, NumberSet], ...] = ()
    """The names in ascending order, each with its own degrees."""
    chains: bool = True
    """Whether a node other than the root may have exactly one child."""

    @classmethod
    def of(
        cls,
        sizes: Sizes,
        degrees: Numbers | None = None,
        children: Numbers | None = None,
        colors: Colors | None = None,
    ) -> LocalRule:
        rule = cls(
            NodeSizes.of(sizes),
            _numbers(degrees, "degrees"),
            _numbers(children, "children"),
            () if colors is None else _read_colors(colors),
        )
        for color, counts in rule.at_root.items():
            if not counts and not rule.in_branch[color]:
                stated = {"degrees": rule.degrees, "children": rule.children}
                stated[f"the colour {color} the degrees"] = dict(rule.colors).get(
                    color or "", ALL_NUMBERS
                )
                clash = " and ".join(f"{k} {v}" for k, v in stated.items() if v != ALL_NUMBERS)
                raise InputError(f"the rule contradicts itself: no node can have {clash}")
        return rule

    @property
    def is_plain(self) -> bool:
        """Whether only the sizes are limited."""
        return self == LocalRule(self.sizes)

    @property
    def color_names(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.colors)

    def _child_counts(self, parents: int) -> ChildCounts:
        own: Iterable[tuple[str | None, NumberSet]] = self.colors or [(None, ALL_NUMBERS)]
        children = self.children & _NOT_ONE if parents and not self.chains else self.children
        return {name: (self.degrees & degrees).less(parents) & children for name, degrees in own}

    @cached_property
    def at_root(self) -> ChildCounts:
        return self._child_counts(0)

    @cached_property
    def in_branch(self) -> ChildCounts:
        """The degree of a node below the root counts the edge to its parent."""
        return self._child_counts(1)

    def nodes(self, most: int) -> list[Node]:
        """The nodes up to a size, in the order in which roots compare."""
        return [Node(size, color) for size in self.sizes.up_to(most) for color in self.at_root]

    def allows(self, node: Node) -> bool:
        return node.color in self.at_root and self.sizes.allows(node.size)

    def child_limits(self, most: int) -> tuple[int, bool]:
        """The number of children from which the rule sees no difference, and if it allows those.

        No node has more children than `most`.
        """
        sets = [c.as_far_as(most) for c in {*self.at_root.values(), *self.in_branch.values()}]
        return max(counts.settled for counts in sets), any(counts.is_open for counts in sets)

    def fold(self, most: int) -> Fold:
        """The rule as a fold, whose state is the number of branches."""
        settled, is_open = self.child_limits(most)
        one = min(1, settled) if is_open else 1

        def merge(left: int, right: int) -> int | None:
            return left + right if left + right < settled else settled if is_open else None

        return Fold(
            empty=0,
            merge=merge,
            close=lambda node, count: one if count in self.in_branch[node.color] else None,
            value=lambda node, count: True if count in self.at_root[node.color] else None,
            join=max,
            zero=True,
        )

    @property
    def arguments(self) -> dict[str, Any]:
        """The arguments of `of` that give this rule, in the simplest form."""
        names = self.color_names
        colors: Any = names or None
        if any(degrees != ALL_NUMBERS for _, degrees in self.colors):
            colors = {name: _argument(degrees) for name, degrees in self.colors}
        elif names and set(names) == set(map(str, range(len(names)))):
            colors = len(names)
        return {
            "sizes": self.sizes.argument,
            "degrees": _argument(self.degrees),
            "children": _argument(self.children),
            "colors": colors,
        }

    def __str__(self) -> str:
        """The call that makes a species with this rule."""
        given = {name: value for name, value in self.arguments.items() if value is not None}
        shown = [
            f"{name}={value!r}" for name, value in given.items() if (name, value) != ("sizes", 1)
        ]
        return f"Species({', '.join(shown)})"


def _numbers(given: Numbers | None, name: str) -> NumberSet:
    return ALL_NUMBERS if given is None else NumberSet.of(given, name)


def _argument(numbers: NumberSet) -> int | str | None:
    return None if numbers == ALL_NUMBERS else numbers.argument


def written_pairs(text: str) -> list[tuple[str, str | None]]:
    """Split "f g" or "C=:4 O=1,2" into names, each with its numbers or None."""
    pairs: list[tuple[str, str | None]] = []
    for word in re.split(r"\s+|,(?=\w+\s*=)", re.sub(r"\s*=\s*", "=", text.strip())):
        names, equals, numbers = word.partition("=")
        pairs += [
            (name, numbers if equals else None) for name in names.split(",") if name or equals
        ]
    return pairs


def _read_colors(given: Any) -> tuple[tuple[str, NumberSet], ...]:
    pairs: list[tuple[Any, Any]]
    if isinstance(given, str) and re.fullmatch(r"\s*[0-9]{1,18}\s*", given):
        given = int(given)
    if isinstance(given, str):
        pairs = written_pairs(given)
    elif isinstance(given, Mapping):
        pairs = list(given.items())
    elif isinstance(given, Iterable):
        pairs = [(name, None) for name in islice(given, limits.COLORS.most + 1)]
    else:
        limits.COLORS.check(count := whole_number(given, "the number of colours", 1))
        pairs = [(number, None) for number in range(count)]
    limits.COLORS.check(len(pairs))
    if not pairs:
        raise InputError("colors is empty: name at least one, or leave it out")
    names = [read_color(name, "a colour") for name, _ in pairs]
    for name, copies in Counter(names).items():
        if copies > 1:
            raise InputError(f"the colour {name} is named {copies} times")
    degrees = [_numbers(numbers, f"the degrees of {name}") for name, numbers in pairs]
    return tuple(sorted(zip(names, degrees)))
