"""A grammar as a fold. The state of a branch is the set of choices that it matches.

This is the subset construction for tree automata, as in Comon et al. (1999). A tree has one state
however many derivations it has, and so it counts once.

The state of a sequence is the set of tails that take it. The state of any other group holds, for
each list of items, the numbers of branches that each item can have been given.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache
from operator import add
from typing import NamedTuple, TypeAlias

from treespecies import limits
from treespecies.rules.fold import Fold, Node
from treespecies.rules.grammar.patterns import END, Item, Patterns, gathered
from treespecies.rules.grammar.syntax import check_at
from treespecies.rules.groupings import SEQUENCE
from treespecies.rules.numbers import ENDLESS

_REMEMBERED = 4096
# From so many items in one pair of braces, their number is the likely cause of a refusal.
_MANY_ITEMS = 6
_STEPS_OF_A_CALL, _STEPS_OF_A_SUM = 15, 12

# The number of a list of items, and how many branches each of its items has taken.
_Taken: TypeAlias = tuple[int, tuple[int, ...]]
# The tails that take a sequence, each as one bit.
_Tails: TypeAlias = int


class _Group(NamedTuple):
    """The state of a group without an order. A branch is such a group, of one."""

    choices: frozenset[int]
    """Those that a lone branch matches, as far as some sequence asks for them."""
    taken: frozenset[_Taken]


class States:
    """The functions of the fold. Making them finds all the states, to refuse too many."""

    def __init__(self, grammar: Patterns) -> None:
        self._grammar, self._steps = grammar, 0
        self._lists: list[tuple[Item, ...]] = []
        """The different lists of items without an order."""
        self._needs: dict[int, int] = {}
        """For each pattern, its tail if it is a sequence, and else the number of its list."""
        self._by_node: dict[Node, list[int]] = defaultdict(list)
        for number in grammar.in_use():
            self._add_pattern(number)
        self._holders: dict[int, list[int]] = defaultdict(list)
        for choice, patterns in enumerate(grammar.choices):
            for number in patterns:
                self._holders[number].append(choice)
        self._alone: dict[int, list[_Taken]] = defaultdict(list)
        """For each choice, the ways to give a branch that matches it to an item."""
        for number, items in enumerate(self._lists):
            for item in items:
                counts = tuple(int(other is item) for other in items)
                self._alone[item.choice] += self._allowed(number, counts)
        self._link_tails()
        nothing_taken = ((number, (0,) * len(items)) for number, items in enumerate(self._lists))
        self._empty = _Group(frozenset(), frozenset(nothing_taken))
        widest, branches = self._find_all()
        in_sequences = [branch for branch in branches if branch.choices]
        self.may_share_empty_state = len(in_sequences) == 1 and self._empty not in branches
        """Whether products stay associative if each group that equals the empty one is their unit.

        The unit times a branch is that branch, with its choices. Any other product has no choices.
        So (T T) U and T (T U) differ, unless T is the only branch that has choices.
        """
        has_sequences = any(map(self._is_sequence, self._needs))
        remembering = lru_cache(maxsize=_REMEMBERED)
        self.fold = Fold(
            empty=self._empty,
            merge=remembering(self._merge),
            close=remembering(self._close),
            value=lambda node, below: True if grammar.start in self._matched(node, below) else None,
            join=max,
            zero=True,
            work=_STEPS_OF_A_CALL + _STEPS_OF_A_SUM * widest,
            prepend=remembering(self._prepend) if has_sequences else None,
            no_sequence=self._skipping[END],
        )

    def _is_sequence(self, pattern: int) -> bool:
        return self._grammar.groupings[self._grammar.patterns[pattern].place.text] == SEQUENCE

    def _add_pattern(self, number: int) -> None:
        pattern = self._grammar.patterns[number]
        self._by_node[pattern.node].append(number)
        if self._is_sequence(number):
            self._needs[number] = pattern.tail
            return
        if (items := gathered(pattern.items)) not in self._lists:
            self._lists.append(items)
        self._needs[number] = self._lists.index(items)

    def _tails_from(self, tail: int) -> Iterator[int]:
        """A tail, and all those that follow it in its list of items."""
        while tail != END:
            yield tail
            _, after_branch, instead = self._grammar.tails[tail]
            tail = after_branch if instead is None else instead

    def _link_tails(self) -> None:
        """Note the tails of the sequences by their choice, and which can skip to which."""
        starts = (tail for number, tail in self._needs.items() if self._is_sequence(number))
        used = sorted({tail for start in starts for tail in self._tails_from(start)}, reverse=True)
        self._skipping = {tail: 1 << tail for tail in (*used, END)}
        """For each tail, those that can go on as it does, without taking a branch."""
        self._takers: dict[int, list[int]] = {}
        for tail in used:
            choice, _, instead = self._grammar.tails[tail]
            self._takers.setdefault(choice, []).append(tail)
            if instead is not None:
                self._skipping[instead] |= self._skipping[tail]

    def _allowed(self, number: int, counts: tuple[int, ...]) -> list[_Taken]:
        """What must be kept of some counts, or nothing if an item has too many branches."""
        kept = []
        for count, (_, least, most) in zip(counts, self._lists[number]):
            if count > most:
                return []
            kept.append(min(count, least) if most == ENDLESS else count)
        return [(number, tuple(kept))]

    def _merge(self, left: _Group, right: _Group) -> _Group | None:
        by_list = defaultdict(list)
        for number, counts in right.taken:
            by_list[number].append(counts)
        taken: set[_Taken] = set()
        for number, counts in left.taken:
            self._steps += 2 + len(by_list[number]) * (_STEPS_OF_A_SUM + 2 * len(counts))
            for others in by_list[number]:
                taken.update(self._allowed(number, tuple(map(add, counts, others))))
        return _Group(frozenset(), frozenset(taken)) if taken else None

    def _prepend(self, branch: _Group, rest: _Tails) -> _Tails | None:
        tails = 0
        for choice in branch.choices:
            self._steps += 2 * len(self._takers[choice])
            for tail in self._takers[choice]:
                if rest >> self._grammar.tails[tail].after_branch & 1:
                    tails |= self._skipping[tail]
        return tails or None

    def _matched(self, node: Node, below: _Group | _Tails) -> set[int]:
        """The choices that a node on some branches matches."""
        patterns = self._by_node.get(node, ())
        if patterns and self._is_sequence(patterns[0]):
            tails = below if isinstance(below, int) else self._skipping[END]
            matching = [number for number in patterns if tails >> self._needs[number] & 1]
        else:
            met = self._met(below) if isinstance(below, _Group) else set()
            matching = [number for number in patterns if self._needs[number] in met]
        self._steps += len(patterns) + sum(len(self._holders[number]) for number in matching)
        return {choice for number in matching for choice in self._holders[number]}

    def _met(self, group: _Group) -> set[int]:
        """The lists in which every item can have enough branches."""
        self._steps += _STEPS_OF_A_SUM * len(group.taken)
        return {
            number
            for number, counts in group.taken
            if all(count >= item.least for count, item in zip(counts, self._lists[number]))
        }

    def _close(self, node: Node, below: _Group | _Tails) -> _Group | None:
        choices = self._matched(node, below)
        taken = frozenset(each for choice in choices for each in self._alone.get(choice, ()))
        branch = _Group(frozenset(choices & self._takers.keys()), taken)
        return branch if branch.choices or branch.taken else None

    def _find_all(self) -> tuple[int, list[_Group]]:
        """Add one branch at a time to every group.

        Return the most counts that a state holds, and the states of the branches.
        """
        ordered = {node: self._is_sequence(numbers[0]) for node, numbers in self._by_node.items()}
        groups: list[_Group | _Tails] = [self._empty, self._skipping[END]]
        branches: list[_Group] = []
        known, known_branches, counts = set(groups), set(), set(self._empty.taken)
        # For each group, how many of the branches have been added to it.
        tried: dict[_Group | _Tails, int] = {}
        while any(tried.get(group, -1) < len(branches) for group in groups):
            for group in groups:
                for node in ordered if group not in tried else ():
                    self._steps += _STEPS_OF_A_CALL
                    is_suited = ordered[node] == isinstance(group, int)
                    if (
                        is_suited
                        and (new := self._close(node, group))
                        and new not in known_branches
                    ):
                        known_branches.add(new)
                        branches.append(new)
                for branch in branches[tried.get(group, 0) :]:
                    self._steps += _STEPS_OF_A_CALL
                    longer = self._with(branch, group)
                    if longer and longer not in known:
                        known.add(longer)
                        groups.append(longer)
                        counts |= longer.taken if isinstance(longer, _Group) else set()
                    self._check(groups, max(len(groups), len(counts)))
                tried[group] = len(branches)
                self._check(groups, len(groups))
            self._steps += len(groups)
        return max(len(group.taken) for group in groups if isinstance(group, _Group)), branches

    def _with(self, branch: _Group, group: _Group | _Tails) -> _Group | _Tails | None:
        return (
            self._prepend(branch, group) if isinstance(group, int) else self._merge(branch, group)
        )

    def _check(self, groups: list[_Group | _Tails], states: int) -> None:
        """Refuse at the pattern that tells the most groups apart."""
        if states <= limits.GRAMMAR_STATES.most and self._steps <= limits.GRAMMAR_WORK.most:
            return
        cases: Counter[tuple[bool, int]] = Counter()
        unordered = [group.taken for group in groups if isinstance(group, _Group)]
        cases.update((False, number) for number, _ in frozenset().union(*unordered))
        for tail in {tail for number, tail in self._needs.items() if self._is_sequence(number)}:
            own = sum(1 << each for each in self._tails_from(tail))
            cases[True, tail] = len({group & own for group in groups if isinstance(group, int)})
        blamed = max(self._needs, key=lambda n: cases[self._is_sequence(n), self._needs[n]])
        place = self._grammar.patterns[blamed].place
        way_out = self._way_out(blamed)
        for limit, value in (limits.GRAMMAR_STATES, states), (limits.GRAMMAR_WORK, self._steps):
            check_at(place, limit._replace(way_out=way_out or limit.way_out), value)

    def _way_out(self, pattern: int) -> str | None:
        """A state must know which items in braces have a branch, unless they take any number."""
        items = () if self._is_sequence(pattern) else self._lists[self._needs[pattern]]
        counted = [item for item in items if (item.least, item.most) != (0, ENDLESS)]
        if len(counted) < _MANY_ITEMS:
            return None
        return (
            f"k different items in braces cost 2^k states or more, and here k is {len(counted)}. "
            "Make them a sequence, as in f(A, B), or move some of them into an inner node"
        )
