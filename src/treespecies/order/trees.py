"""The order of trees and forests.

Trees of one weight compare by the node on top, and then by the group of branches below it. Unrooted
trees with a central edge follow all those with a central node, as combinations of two halves.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Generic, NamedTuple

from treespecies import meter
from treespecies.counting.arithmetic.base import (
    Entry,
    RankingAutomaton,
    RankingClosing,
    Role,
    State,
)
from treespecies.counting.recurrence import Recurrence
from treespecies.memo import Memo
from treespecies.order.combinations import BETWEEN, Combinations
from treespecies.order.multisets import Multisets
from treespecies.order.parts import Found, Groups, Layout, Placed, Search
from treespecies.rules.fold import Node, nodes_of
from treespecies.structures.canonical.skeleton import Skeleton, graft, label_text

# Light trees recur in every large one, so their texts and their places are remembered.
_LIGHT_WEIGHT, _REMEMBERED_ITEMS = 10, 400_000
_REMEMBERED_ROOTS = 8
_STEPS_OF_A_PLACE, _STEPS_OF_A_ROOT = 40, 30


class _Root(NamedTuple, Generic[Entry]):
    """A node that can be on top of the trees of some weight."""

    node: Node
    closing: RankingClosing[Entry]
    below: Entry
    """The entry of the groups on which it can stand."""


class Trees(Generic[Entry]):
    """A node in one role, on a group of branches: branches, halves, or whole rooted trees."""

    groups: Mapping[str | None, Groups[Entry]]
    """For each colour of the node on top, the groups on which it stands."""
    branches: Trees[Entry]
    """These two are set afterwards, since branches and their groups refer to each other."""

    def __init__(
        self, recurrence: Recurrence[Entry], automaton: RankingAutomaton[Entry], role: Role
    ) -> None:
        self._recurrence, self._automaton, self._role = recurrence, automaton, role
        self.arithmetic = automaton.branching
        self._marks = recurrence.rule.marks
        self._first_roots: dict[int, tuple[_Root[Entry], ...]] = {}
        self._texts: Memo[tuple[int, int], str] = Memo(_REMEMBERED_ITEMS)
        self._places: Memo[str, Placed[Entry]] = Memo(_REMEMBERED_ITEMS)

    def entry(self, weight: int) -> Entry:
        if self._role is Role.BRANCH:
            return self._recurrence.branch_series.members[weight]
        if self._role is Role.HALF:
            return self._recurrence.halves(weight)
        return self._recurrence.trees(weight)

    def _on(self, group: str | None, node: Node) -> str:
        """The text of a node on the text of its branches."""
        return f"({group}){label_text(*node)}{self._marks[node.color]}"

    def _cap(self, weight: int) -> int:
        """The heaviest branch that a tree of this weight may have."""
        return weight

    def _roots(self, weight: int) -> Iterator[_Root[Entry]]:
        """The nodes that can be on top, in order. The first few are remembered."""
        known = self._first_roots.get(weight, ())
        yield from known
        for node in islice(self._recurrence.nodes(weight), len(known), None):
            meter.charge(_STEPS_OF_A_ROOT)
            below = self.groups[node.color].up_to(weight - node.size, self._cap(weight))
            root = _Root(node, self._automaton.closing(node, self._role), below)
            if len(known) < _REMEMBERED_ROOTS:
                known = self._first_roots[weight] = (*known, root)
            yield root

    def search(self, weight: int, demand: Entry, rank: int) -> Search:
        if weight <= _LIGHT_WEIGHT:
            state = self.arithmetic.only_state(self.entry(weight))
            if state is not None:
                return self._search_light(weight, state, demand, rank)
        return self._search(weight, demand, rank)

    def _search_light(self, weight: int, state: State, demand: Entry, rank: int) -> Search:
        """Trees with one state take up equally many ranks, so the demand does not choose."""
        ranks_each = self.arithmetic.count(self.arithmetic.entry_of(state), demand)
        number, remainder = divmod(rank, ranks_each)
        text = self._texts.get((weight, number))
        if text is None:
            found = yield from self._search(weight, demand, rank)
            text = self._texts.keep((weight, number), found.text, weight)
        return Found(text, state, remainder)

    def _search(self, weight: int, demand: Entry, rank: int) -> Search:
        """Choose the node on top, and then the group of branches below it."""
        for node, closing, below in self._roots(weight):
            on_groups = closing.demand_on(below, demand)
            ranks = self.arithmetic.count(below, on_groups)
            if rank >= ranks:
                rank -= ranks
                continue
            if node.size == weight:
                return Found(label_text(*node), closing.states[self.arithmetic.empty_state], rank)
            text, state, rank = yield from self.groups[node.color].search_up_to(
                weight - node.size, self._cap(weight), on_groups, rank
            )
            return Found(self._on(text, node), closing.states[state], rank)
        return (yield from self._search_beyond(weight, demand, rank))

    def _search_beyond(self, weight: int, demand: Entry, rank: int) -> Search:
        """Search among the trees that follow all those with a node on top."""
        raise IndexError(rank)

    def place(self, text: str) -> Placed[Entry]:
        """Place a canonical tree, from its leaves up. The rules need not allow it."""
        skeleton = Skeleton.of(text)
        nodes = nodes_of(skeleton)
        meter.charge(len(nodes) * _STEPS_OF_A_PLACE)
        below: list[list[Placed[Entry]]] = [[] for _ in nodes]
        for index in range(len(nodes) - 1, 0, -1):
            branch = self.branches.place_node(nodes[index], below[index])
            below[skeleton.parents[index]].append(branch)
        return self.place_node(nodes[0], below[0])

    def place_node(self, node: Node, branches: Sequence[Placed[Entry]]) -> Placed[Entry]:
        """Place the tree that is a node on branches whose places are known."""
        texts = ",".join([branch.text for branch in branches])
        text = self._on(texts, node) if branches else label_text(*node)
        placed = self._places.get(text)
        if placed is not None:
            return placed
        group, arithmetic = self.groups[node.color].place_group(branches), self.arithmetic
        weight, closing = node.size + group.weight, self._automaton.closing(node, self._role)
        before = closing.entry(group.before)
        for earlier, earlier_closing, below in self._roots(weight):
            if earlier == node:
                break
            before = arithmetic.plus(before, earlier_closing.entry(below))
        state = closing.states[group.state]
        placed = Placed(text, weight, state, before, group.pieces, group.weights, node)
        if weight <= _LIGHT_WEIGHT:
            self._places.keep(text, placed, weight + arithmetic.memory(before) // 100)
        return placed

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        for node, closing, below in self._roots(weight):
            if start and node != start.root:
                continue
            on_groups = closing.demand_on(below, demand)
            if on_groups and node.size == weight:
                yield Layout((), self.arithmetic, label_text(*node), (), closing)
            elif on_groups:
                groups, cap = self.groups[node.color], self._cap(weight)
                for group in groups.layouts_up_to(weight - node.size, cap, on_groups, start):
                    yield group._replace(template=self._on(group.template, node), closing=closing)
            start = None


class FreeTrees(Trees[Entry]):
    """Unrooted trees, each seen from its centre."""

    def __init__(
        self,
        recurrence: Recurrence[Entry],
        automaton: RankingAutomaton[Entry],
        halves: Trees[Entry],
    ) -> None:
        super().__init__(recurrence, automaton, Role.ROOT)
        self._halves = halves

    def _cap(self, weight: int) -> int:
        return (weight - 1) // 2

    def _pairs(self, weight: int) -> Combinations[Entry]:
        """The trees of a weight that have a central edge."""
        grouping = self._recurrence.of_whole_trees
        return Combinations(self._automaton.pairing, grouping, self._halves, weight // 2)

    def _search_beyond(self, weight: int, demand: Entry, rank: int) -> Search:
        nothing = self._automaton.pairing.empty_state
        found = yield from self._pairs(weight).search(2, nothing, demand, rank)
        smaller, larger = found.text.split(BETWEEN)
        return found._replace(text=larger.join(graft(smaller)))

    def place_node(self, node: Node, branches: Sequence[Placed[Entry]]) -> Placed[Entry]:
        weight = node.size + sum(branch.weight for branch in branches)
        if not branches or 2 * branches[-1].weight < weight:
            return super().place_node(node, branches)
        smaller = self._halves.place_node(node, branches[:-1])
        larger = self._halves.place(branches[-1].text)
        at_a_node = self._recurrence.with_central_node(weight)
        before = self.arithmetic.plus(at_a_node, self._pairs(weight).before([smaller, larger]))
        state = self._automaton.pairing.merges(smaller.state)[larger.state]
        text = larger.text.join(graft(smaller.text))
        return Placed(text, weight, state, before, [smaller, larger])

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        yield from super().layouts(weight, demand, start)
        if self.arithmetic.count(self._recurrence.with_central_edge(weight), demand):
            firsts = start.pieces if start and start.root is None else ()
            yield Layout(
                self._pairs(weight).slots(2, demand), self._automaton.pairing, None, firsts
            )


class Forests(Generic[Entry]):
    """Groups of whole trees."""

    def __init__(self, groups: Multisets[Entry], trees: Trees[Entry]) -> None:
        self.arithmetic, self._groups, self._trees = groups.arithmetic, groups, trees

    def entry(self, weight: int) -> Entry:
        return self._groups.up_to(weight, weight)

    def search(self, weight: int, demand: Entry, rank: int) -> Search:
        return self._groups.search_up_to(weight, weight, demand, rank)

    def place(self, text: str) -> Placed[Entry]:
        return self._groups.place_group([self._trees.place(tree) for tree in text.split()])

    def layouts(
        self, weight: int, demand: Entry, start: Placed[Entry] | None
    ) -> Iterator[Layout[Entry]]:
        return self._groups.layouts_up_to(weight, weight, demand, start)
