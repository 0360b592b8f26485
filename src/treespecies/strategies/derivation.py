"""Derive trees by a grammar from Hypothesis's choices, so that an example shrinks within it.

Each choice is of a pattern, or of whether an item takes one more branch. The simplest is the one
with the lightest trees. A choice is offered only if it can still lead to an acceptable size.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

from treespecies.rules.grammar.compiled import Grammar
from treespecies.rules.grammar.patterns import END
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.members import forest_text, member_type, tree_text
from treespecies.strategies.growth import NOTHING
from treespecies.structures.access import from_canonical
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.tree import CompositeGraph


class _Sizes(NamedTuple):
    """The total sizes that can occur, each as one bit."""

    of_choices: list[int]
    of_tails: list[int]


@lru_cache(maxsize=16)
def _sizes(grammar: Grammar, most: int) -> _Sizes:
    patterns = grammar.patterns
    of_choices, of_tails = [0] * len(patterns.choices), [1] + [0] * (len(patterns.tails) - 1)
    # For each tail, the sizes that it leaves for a branch before it, out of the present total.
    room = [0] * len(of_tails)
    for total in range(most + 1):
        for choice, numbers in enumerate(patterns.choices):
            for node, _, tail, _ in map(patterns.patterns.__getitem__, numbers):
                if node.size <= total and of_tails[tail] >> total - node.size & 1:
                    of_choices[choice] |= 1 << total
        for tail, (choice, after_branch, instead) in enumerate(patterns.tails[1:], 1):
            is_skipped = instead is not None and of_tails[instead] >> total & 1
            if is_skipped or of_choices[choice] & room[after_branch]:
                of_tails[tail] |= 1 << total
        room = [(old | new >> total & 1) << 1 for old, new in zip(room, of_tails)]
    return _Sizes(of_choices, of_tails)


def _bits(sizes: int) -> Iterator[int]:
    return (size for size in range(sizes.bit_length()) if sizes >> size & 1)


def _left_by(acceptable: int, taken: int) -> int:
    """The sizes that give an acceptable total, together with one of the sizes `taken`."""
    left = 0
    for size in _bits(taken & (1 << acceptable.bit_length()) - 1):
        left |= acceptable >> size
    return left


class _Open(NamedTuple):
    """A node whose branches are being derived."""

    node: int
    tail: int
    acceptable: int
    """The total sizes, of all that is derived, at which this tail may end."""


def derived(draw: st.DrawFn, kind: Kind, totals: range, rule: LocalRule) -> CompositeGraph:
    """A tree or a forest that the grammar derives, though a set in it may hold equal branches."""
    assert rule.grammar
    patterns, (of_choices, of_tails) = rule.grammar.patterns, _sizes(rule.grammar, totals[-1])
    wanted = (1 << totals.stop) - (1 << totals.start)
    if not wanted & (of_tails[patterns.forest] if kind.is_forest else of_choices[patterns.start]):
        raise InvalidArgument(NOTHING)
    trees: list[Skeleton] = []
    total = 0

    def add_node(choice: int, parent: int, acceptable: int) -> _Open:
        nonlocal total
        options = []
        for number in patterns.choices[choice]:
            node, _, tail, _ = patterns.patterns[number]
            if acceptable >> total + node.size & of_tails[tail]:
                options.append((node.size + next(_bits(of_tails[tail])), number))
        node, _, tail, name = patterns.patterns[draw(st.sampled_from(sorted(options)))[1]]
        if parent < 0:
            trees.append(Skeleton([], [], []))
        sizes, parents, colors = trees[-1]
        assert colors is not None
        sizes.append(node.size)
        parents.append(parent)
        colors.append(name.text)
        total += node.size
        return _Open(len(sizes) - 1, tail, acceptable)

    top = (
        _Open(-1, patterns.forest, wanted)
        if kind.is_forest
        else add_node(patterns.start, -1, wanted)
    )
    pending = [top]
    while pending:
        node, tail, acceptable = pending.pop()
        if tail == END:
            continue
        choice, after_branch, instead = patterns.tails[tail]
        for_branch = _left_by(acceptable, of_tails[after_branch])
        may_take = for_branch >> total & of_choices[choice]
        may_skip = instead is not None and acceptable >> total & of_tails[instead]
        if instead is not None and may_skip and not (may_take and draw(st.booleans())):
            pending.append(_Open(node, instead, acceptable))
        else:
            pending += _Open(node, after_branch, acceptable), add_node(choice, node, for_branch)
    texts = [tree_text(tree, kind, rule) for tree in trees]
    return from_canonical(
        member_type(kind, rule), forest_text(texts, kind) if kind.is_forest else texts[0]
    )
