"""Grow trees from lists of choices, so that shrinking can delete any node and keep the rule."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import chain, repeat

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from treespecies.counting.series import series_length, tree_counts
from treespecies.families.access import family_for
from treespecies.rules.fold import Node
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.members import forest_text, member_type, tree_text
from treespecies.rules.numbers import NumberSet
from treespecies.rules.request import Request
from treespecies.structures.access import from_canonical, skeleton_of
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.tree import CompositeGraph

# Independent parents would hardly ever make a star, so some trees have only a few.
_HUBS = st.none() | st.integers(1, 3)
SEEDS = st.integers(0, 2**32)
NOTHING = "nothing from min_size to max_size obeys the rule"


def _on_the_way(totals: Collection[int], steps: Sequence[int]) -> set[int]:
    """The partial sums from which the steps can still reach one of the totals."""
    hopeful = set(totals)
    for partial in reversed(range(max(totals, default=0))):
        if any(partial + step in hopeful for step in steps):
            hopeful.add(partial)
    if 0 not in hopeful:
        raise InvalidArgument(NOTHING)
    return hopeful


@lru_cache(maxsize=1024)
def _missing(allowed: NumberSet, children: int) -> int | None:
    """How many more children a node needs at least; None if it has too many."""
    return reachable.least if (reachable := allowed.less(children)) else None


class _Seedling:
    """A tree so far. Its `total` includes the lightest leaves that would complete it."""

    def __init__(self, rule: LocalRule) -> None:
        self._rule, self.total = rule, 0
        self.nodes: list[Node] = []
        self._parents: list[int] = []
        self._children: list[int] = []

    def _needs(self, index: int, more: int = 0) -> int | None:
        counts = self._rule.in_branch if index else self._rule.at_root
        return _missing(counts[self.nodes[index].color], self._children[index] + more)

    def options(self, parent: int, nodes: list[Node]) -> Iterator[tuple[Node, int]]:
        """Yield the nodes that a parent can take, each with the total that would result."""
        counts, leaf, total = self._rule.at_root, self._rule.sizes.least, self.total
        if parent >= 0:
            if (after := self._needs(parent, 1)) is None:
                return
            counts, total = (
                self._rule.in_branch,
                total + leaf * (after - (self._needs(parent) or 0)),
            )
        can_end = any(0 in numbers for numbers in self._rule.in_branch.values())
        for node in nodes:
            if (own := _missing(counts[node.color], 0)) is not None and (can_end or not own):
                yield node, total + node.size + leaf * own

    def add(self, parent: int, node: Node, total: int) -> None:
        self.nodes.append(node)
        self._parents.append(parent)
        self._children.append(0)
        self._children[parent] += parent >= 0
        self.total = total

    def completed(self) -> Skeleton:
        colors = [color for color, numbers in self._rule.in_branch.items() if 0 in numbers]
        for index in range(len(self.nodes)):
            for _ in range(self._needs(index) or 0):
                self.add(index, Node(self._rule.sizes.least, colors[0]), self.total)
        painted = [node.color for node in self.nodes if node.color]
        return Skeleton([node.size for node in self.nodes], self._parents, painted or None)


def _tree_sizes(kind: Kind, rule: LocalRule, most: int) -> list[int]:
    counts = tree_counts(rule, series_length(most)).of_kind(kind)
    return [size for size in range(most + 1) if counts[size]]


@lru_cache(maxsize=256)
def _steps(
    fewest: int, most: int, sizes: int, colors: int
) -> st.SearchStrategy[list[tuple[int, int, int]]]:
    growth = st.just(0) | st.integers(0, sizes - 1)
    step = st.tuples(growth, st.integers(0, colors - 1), st.integers(0, 2 * most))
    return st.lists(step, min_size=fewest, max_size=most)


def _choices(draw: st.DrawFn, fewest: int, most: int, nodes: list[Node]) -> list[tuple[int, int]]:
    """For each node, its place among `nodes` and a number that picks its parent.

    A step adds a node or enlarges the last, so that a smaller total size is always simpler.
    """
    colors = len({node.color for node in nodes})
    hubs = draw(_HUBS)
    choices: list[tuple[int, int]] = []
    for larger, color, place in draw(_steps(fewest, most, len(nodes) // colors, colors)):
        if larger and choices:
            choices[-1] = choices[-1][0] + larger * colors, choices[-1][1]
        else:
            choices.append((color, place % hubs * 2 + 1 if hubs else place))
    return choices


def grow_tree(draw: st.DrawFn, kind: Kind, wanted: Collection[int], rule: LocalRule) -> Skeleton:
    totals = set(wanted).intersection(_tree_sizes(kind, rule, max(wanted)))
    most = max(totals, default=0)
    hopeful, nodes = _on_the_way(totals, rule.sizes.up_to(most)), rule.nodes(most)
    choices = _choices(draw, min(totals) // (2 * rule.sizes.least), most, nodes)
    tree = _Seedling(rule)
    for count, (choice, place) in enumerate(chain(choices, repeat((0, 0)))):
        if count >= len(choices) and tree.total in totals:
            break
        # Even places count back from the last node, and odd ones on from the root.
        chosen = place // 2 if place % 2 else -1 - place // 2
        # The chosen parent may be full, and then the one before it is asked.
        for skipped in range(max(count, 1)):
            parent = (chosen - skipped) % count if count else -1
            if options := [pair for pair in tree.options(parent, nodes) if pair[1] in hopeful]:
                tree.add(parent, *options[choice % len(options)])
                break
        else:
            break
    if tree.total in totals:
        return tree.completed()
    # The rule left no way from these choices to a size in the range.
    family = family_for(Request(kind, min(totals), rule))
    return skeleton_of(family.sample(1, draw(SEEDS))[0])


def grow_forest(draw: st.DrawFn, kind: Kind, totals: range, rule: LocalRule) -> CompositeGraph:
    """Add trees, each weighing its total size less the shift, until the sum is acceptable."""
    shift = kind.shift
    weights = [s - shift for s in _tree_sizes(kind.of_trees, rule, totals[-1] + shift) if s > shift]
    hopeful, members, total = _on_the_way(totals, weights), [], 0
    while options := [weight + shift for weight in weights if total + weight in hopeful]:
        if total in totals and not draw(st.booleans()):
            break
        tree = grow_tree(draw, kind.of_trees, options, rule)
        members.append(tree_text(tree, kind, rule))
        total += sum(tree.sizes) - shift
    return from_canonical(member_type(kind, rule), forest_text(members, kind))
