"""The statistics that have a name, each as a fold like a user's.

Each function takes the values that are wanted, or None for all. Knowing them, it forgets what can
no longer matter, and returns None for a part that is already too large.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from treespecies.rules.fold import Fold, Node
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.numbers import ENDLESS, NumberSet
from treespecies.rules.wanted import (
    ColorCounts,
    ColorTable,
    DegreeSequence,
    DegreeSequences,
    Wanted,
    whole_numbers,
)

_Pair = tuple[int, int]
_Keep = Callable[[int], int | None]


def _clip(wanted: NumberSet | None) -> _Keep:
    """A function that gives what to keep of a growing total, or None once that is too large."""
    return int if wanted is None else wanted.clip


def _grade(wanted: NumberSet | None) -> _Keep:
    """The same for a maximum, of which it is enough to know the range that it lies in."""
    return int if wanted is None else wanted.grade


def _both(first: Any, second: Any) -> tuple[Any, Any] | None:
    """The pair, or None if either half is ruled out."""
    return None if first is None or second is None else (first, second)


def nodes(wanted: NumberSet | None, _kind: Kind) -> Fold:
    clip = _clip(wanted)

    def add(left: int, right: int) -> int | None:
        return clip(left + right)

    def close(_node: Node, below: int) -> int | None:
        return clip(below + 1)

    return Fold(empty=0, merge=add, close=close, value=close, join=add)


def leaves(wanted: NumberSet | None, kind: Kind) -> Fold:
    """The state is the leaves so far, and whether there are 0, 1 or more branches."""
    clip, most_at_leaf = _clip(wanted), 0 if kind.is_rooted else 1
    return Fold(
        empty=(0, 0),
        merge=lambda a, b: _both(clip(a[0] + b[0]), min(a[1] + b[1], most_at_leaf + 1)),
        close=lambda node, s: _both(clip(s[0] + (s[1] == 0)), 1),
        value=lambda node, s: clip(s[0] + (s[1] <= most_at_leaf)),
        join=lambda a, b: clip(a + b),
    )


def height(wanted: NumberSet | None, _kind: Kind) -> Fold:
    clip = _clip(wanted)
    return Fold(
        empty=0, merge=max, close=lambda node, s: clip(s + 1), value=lambda node, s: s, join=max
    )


def diameter(wanted: NumberSet | None, _kind: Kind) -> Fold:
    """The state is the longest way down, and the longest path so far."""
    clip, grade = _clip(wanted), _grade(wanted)
    return Fold(
        empty=(0, 0),
        merge=lambda a, b: _both(max(a[0], b[0]), grade(max(a[1], b[1], a[0] + b[0]))),
        close=lambda node, s: _both(clip(s[0] + 1), grade(max(s[1], s[0] + 1))),
        value=lambda node, s: s[1],
    )


def max_degree(wanted: NumberSet | None, _kind: Kind) -> Fold:
    """The state is the number of branches, and the largest degree in them."""
    clip, grade = _clip(wanted), _grade(wanted)
    return Fold(
        empty=(0, 0),
        merge=lambda a, b: _both(clip(a[0] + b[0]), max(a[1], b[1])),
        close=lambda node, s: _both(clip(1), grade(max(s[1], s[0] + 1))),
        value=lambda node, s: grade(max(s)),
        join=max,
    )


def matching_number(wanted: NumberSet | None, _kind: Kind) -> Fold:
    """The state is the edges matched so far, and whether some branch has a free root."""
    clip = _clip(wanted)
    return Fold(
        empty=(0, False),
        merge=lambda a, b: _both(clip(a[0] + b[0]), a[1] or b[1]),
        close=lambda node, s: _both(clip(s[0] + s[1]), not s[1]),
        value=lambda node, s: clip(s[0] + s[1]),
        join=lambda a, b: clip(a + b),
    )


def components(wanted: NumberSet | None, _kind: Kind) -> Fold:
    clip = _clip(wanted)
    return Fold(
        empty=(),
        merge=lambda a, b: (),
        close=lambda node, s: (),
        value=lambda node, s: clip(1),
        join=lambda a, b: clip(a + b),
    )


def _added(left: tuple[Any, ...], right: tuple[Any, ...]) -> dict[Any, int]:
    """Add two tables of (key, count)."""
    total = dict(left)
    for key, count in right:
        total[key] = total.get(key, 0) + count
    return total


def degree_sequence(wanted: DegreeSequences | None, _kind: Kind) -> Fold:
    """The state is the number of branches, and how often each degree occurs in them."""
    targets = None if wanted is None else [Counter(each) for each in wanted.sequences]
    most = max((degree for target in targets or () for degree in target), default=0)
    clip = _clip(None if wanted is None else NumberSet.between(0, most))

    def add(left: tuple[_Pair, ...], right: tuple[_Pair, ...]) -> tuple[_Pair, ...] | None:
        total = _added(left, right)
        if targets is not None and not any(
            all(count <= target[degree] for degree, count in total.items()) for target in targets
        ):
            return None
        return tuple(sorted(total.items(), reverse=True))

    def value(_node: Node, state: Any) -> DegreeSequence | None:
        if (table := add(state[1], ((state[0], 1),))) is None:
            return None
        return tuple(degree for degree, count in table for _ in range(count))

    return Fold(
        empty=(0, ()),
        merge=lambda a, b: _both(clip(a[0] + b[0]), add(a[1], b[1])),
        close=lambda node, s: _both(1, add(s[1], ((s[0] + 1, 1),))),
        value=value,
        join=lambda a, b: (
            tuple(sorted(a + b, reverse=True))
            if add(*(tuple(Counter(part).items()) for part in (a, b))) is not None
            else None
        ),
        zero=(),
        work=30,
    )


def color_counts(wanted: ColorCounts | None, _kind: Kind) -> Fold:
    """The state is a table of (colour, count), for the colours that are asked about."""
    asked = None if wanted is None else dict(wanted.counts)

    def add(left: ColorTable, right: ColorTable) -> ColorTable | None:
        table = []
        for color, count in sorted(_added(left, right).items()):
            if (kept := count if asked is None else asked[color].clip(count)) is None:
                return None
            table += [(color, kept)] if kept else []
        return tuple(table)

    def close(node: Node, below: ColorTable) -> ColorTable | None:
        if node.color is None or (asked is not None and node.color not in asked):
            return below
        return add(below, ((node.color, 1),))

    return Fold(empty=(), merge=add, close=close, value=close, join=add, zero=())


def _largest_degree(rule: LocalRule, nodes: int) -> int:
    settled, is_open = rule.child_limits(nodes)
    return ENDLESS if is_open else settled


class Named(NamedTuple):
    """A statistic with a name, and all that is special about it."""

    fold: Callable[[Any, Kind], Fold]
    """Its name is that of the statistic."""
    kinds: tuple[Kind, ...] = tuple(Kind)
    """The families in which it has a meaning."""
    read: Callable[[object, str, LocalRule], Wanted] = whole_numbers
    """Reads the values that `where` is given, into the first argument of `fold`."""
    json: Callable[[Any], object] = lambda value: value
    """Turns a value into the form in which JSON holds it."""
    needs_colors: bool = False
    explains_itself: bool = False
    """Whether a caption shows the value without the name."""
    ceiling: Callable[[LocalRule, int], int] | None = None
    """Given only if a bound on the value needs far fewer states than the value itself does. From
    the rule and the number of nodes, it gives a value that no tree exceeds."""

    @property
    def name(self) -> str:
        return self.fold.__name__


NAMED = {
    named.name: named
    for named in (
        Named(nodes),
        Named(leaves),
        Named(height, (Kind.ROOTED, Kind.ROOTED_FORESTS)),
        Named(diameter, (Kind.TREES, Kind.ROOTED), ceiling=lambda rule, nodes: nodes),
        Named(max_degree, ceiling=_largest_degree),
        Named(degree_sequence, read=DegreeSequences.of),
        Named(
            color_counts,
            read=ColorCounts.of,
            json=lambda table: dict(table or ()),
            needs_colors=True,
            explains_itself=True,
        ),
        Named(matching_number),
        Named(components, tuple(kind for kind in Kind if kind.is_forest)),
    )
}
