"""The basic statistics of a tree: its size, its reach, its degrees and its colours."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable
from typing import Any

from treespecies.rules.adding import Adding
from treespecies.rules.fold import Fold, Node
from treespecies.rules.invariants.record import CONNECTED, ROOTED, added, folded
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.numbers import ENDLESS, NumberSet
from treespecies.rules.wanted import (
    ColorCounts,
    ColorTable,
    DegreeSequence,
    DegreeSequences,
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


@added("The number of nodes", is_basic=True)
def nodes(_kind: Kind) -> Adding:
    return Adding(empty=(), merge=operator.add, close=lambda _: (1, ()), at_root=lambda _: 1)


@added(
    "The nodes of degree 0 or 1; with a root, those without children",
    bounds_degrees=True,
    sees_root=True,
    is_basic=True,
)
def leaves(kind: Kind) -> Adding:
    """The state is whether there are 0, 1 or more branches."""
    most_at_leaf = 0 if kind.is_rooted else 1
    return Adding(
        empty=0,
        merge=lambda a, b: min(a + b, most_at_leaf + 1),
        close=lambda branches: (branches == 0, 1),
        at_root=lambda branches: branches <= most_at_leaf,
    )


@folded("The edges of the longest way down", kinds=ROOTED, read=whole_numbers, is_basic=True)
def height(wanted: NumberSet | None, _kind: Kind) -> Fold:
    clip = _clip(wanted)
    return Fold(
        empty=0, merge=max, close=lambda node, s: clip(s + 1), value=lambda node, s: s, join=max
    )


@folded(
    "The edges of the longest path",
    kinds=CONNECTED,
    ceiling=lambda rule, nodes: nodes,
    read=whole_numbers,
    is_basic=True,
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


@folded(
    "Half the diameter, rounded up",
    kinds=CONNECTED,
    ceiling=lambda rule, nodes: nodes // 2,
    read=whole_numbers,
)
def radius(wanted: NumberSet | None, kind: Kind) -> Fold:
    if wanted is not None:
        wanted = NumberSet.joined((max(2 * low - 1, 0), 2 * high) for low, high in wanted.spans)
    assert diameter.fold
    return diameter.fold(wanted, kind)._replace(value=lambda node, s: (s[1] + 1) // 2)


def _largest_degree(rule: LocalRule, nodes: int) -> int:
    settled, is_open = rule.child_limits(nodes)
    return ENDLESS if is_open else settled


@folded("The largest degree", ceiling=_largest_degree, read=whole_numbers, is_basic=True)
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


def added_tables(left: tuple[Any, ...], right: tuple[Any, ...]) -> dict[Any, int]:
    """Add two tables of (key, count)."""
    total = dict(left)
    for key, count in right:
        total[key] = total.get(key, 0) + count
    return total


@folded(
    "The degrees, as a descending tuple", read=DegreeSequences.of, is_number=False, is_basic=True
)
def degree_sequence(wanted: DegreeSequences | None, _kind: Kind) -> Fold:
    """The state is the number of branches, and how often each degree occurs in them."""
    targets = None if wanted is None else [Counter(each) for each in wanted.sequences]
    most = max((degree for target in targets or () for degree in target), default=0)
    clip = _clip(None if wanted is None else NumberSet.between(0, most))

    def add(left: tuple[_Pair, ...], right: tuple[_Pair, ...]) -> tuple[_Pair, ...] | None:
        total = added_tables(left, right)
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


@folded(
    "Pairs (colour, count), for the colours that occur",
    read=ColorCounts.of,
    needs_colors=True,
    is_number=False,
    is_basic=True,
)
def color_counts(wanted: ColorCounts | None, _kind: Kind) -> Fold:
    """The state is a table of (colour, count), for the colours that are asked about."""
    asked = None if wanted is None else dict(wanted.counts)

    def add(left: ColorTable, right: ColorTable) -> ColorTable | None:
        table = []
        for color, count in sorted(added_tables(left, right).items()):
            if (kept := count if asked is None else asked[color].clip(count)) is None:
                return None
            table += [(color, kept)] if kept else []
        return tuple(table)

    def close(node: Node, below: ColorTable) -> ColorTable | None:
        if node.color is None or (asked is not None and node.color not in asked):
            return below
        return add(below, ((node.color, 1),))

    return Fold(empty=(), merge=add, close=close, value=close, join=add, zero=())


@added("The most edges of which no two meet", is_basic=True)
def matching_number(_kind: Kind) -> Adding:
    """The state is whether some branch has a free root. If so, the node is matched with it."""
    return Adding(empty=False, merge=operator.or_, close=lambda free: (free, not free), at_root=int)


@added("The number of trees", kinds=tuple(kind for kind in Kind if kind.is_forest), is_basic=True)
def components(_kind: Kind) -> Adding:
    return Adding(empty=(), merge=operator.add, close=lambda _: (0, ()), at_root=lambda _: 1)
