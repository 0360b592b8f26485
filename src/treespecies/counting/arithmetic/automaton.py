"""A fold as an automaton: its states get numbers as they are met, and its results are kept."""

from __future__ import annotations

import sys
from enum import IntEnum, auto
from itertools import count

from treespecies.counting.arithmetic.base import DEAD, Role, State
from treespecies.counting.arithmetic.vectors import Vector, VectorClosing, Vectors
from treespecies.counting.budget import Budget
from treespecies.errors import InputError
from treespecies.rules.fold import Fold, Node, Product

_BYTES_OF_A_STATE = 300


class _Sort(IntEnum):
    """What a state is the state of. Equal meanings of two sorts get two numbers."""

    GROUP = auto()
    SEQUENCE = auto()
    """Only for a fold that sees the order. For any other, a sequence is a group."""
    WHOLE = auto()
    EMPTY_GROUP = auto()
    EMPTY_FOREST = auto()
    """A product takes these two for its unit, and skips them without asking the fold.

    A branch may have the same meaning as the empty group, and yet change a sequence.
    """


class FoldAutomaton:
    """Runs a product of folds on vectors. The values of trees and forests get numbers too."""

    def __init__(
        self, fold: Fold, budget: Budget, unit: int = 1, shares_empty_state: bool = False
    ) -> None:
        """For the last argument, see `Problem.automaton_for_seeds`."""
        self._fold, self.budget = fold, budget
        self._numbers: dict[tuple[_Sort, Product], int] = {}
        self._sequences: set[int] = set()
        self._meanings: dict[int, Product] = {}
        self._fresh = count(DEAD + 1)
        self._origins: dict[int, tuple[Node, int]] = {}
        """For the state of a branch, one node and one state of its own branches that give it."""
        self._closings: dict[tuple[Node, bool], VectorClosing] = {}
        no_branches = self._number(
            fold.empty, _Sort.GROUP if shares_empty_state else _Sort.EMPTY_GROUP
        )
        no_halves = next(self._fresh)
        no_trees = self._number(
            fold.zero, _Sort.WHOLE if shares_empty_state else _Sort.EMPTY_FOREST
        )
        no_sequence = self._number(fold.no_sequence, _Sort.SEQUENCE) if fold.prepend else None
        self.branching = Vectors(no_branches, self._merge, budget, unit, no_sequence)
        if fold.twins is not None:
            self.branching.twins = self.branching.entry_of(self._number(fold.twins, _Sort.GROUP))
        self.pairing = Vectors(no_halves, self._pair, budget, unit)
        self.joining = Vectors(no_trees, self._join, budget, unit)

    def meaning(self, state: int) -> Product:
        """What the number stands for: a state or a value of each fold in the product."""
        return self._meanings[state]

    def accepts(self, value: int) -> bool:
        """Whether a whole structure with this state is a member."""
        return self._fold.accepts(self._meanings[value])

    def demand_for_members(self, entry: Vector) -> Vector:
        return {value: 1 for value in entry if self.accepts(value)}

    def closing(self, node: Node, role: Role) -> VectorClosing:
        at_root = role is Role.ROOT
        known = self._closings.get((node, at_root))
        if known is not None:
            return known
        function = self._fold.value if at_root else self._fold.close
        sort = _Sort.WHOLE if at_root else _Sort.GROUP

        def close(branches: int) -> int:
            self.budget.spend(self._fold.work)
            state = self._number(function(node, self._meanings[branches]), sort)
            self._origins.setdefault(state, (node, branches))
            return state

        return self._closings.setdefault((node, at_root), VectorClosing(close, self.budget))

    def _number(self, meaning: Product | None, sort: _Sort) -> int:
        """The number of a state of branches, or of a value. A new one gets the next number."""
        if meaning is None:
            return DEAD
        number = self._numbers.get((sort, meaning))
        if number is None:
            self.budget.add_state(_BYTES_OF_A_STATE + sum(map(_bytes, meaning)))
            fresh = next(self._fresh)
            # In this order, an interrupt or another thread finds no number without a meaning.
            self._meanings[fresh] = meaning
            if sort is _Sort.SEQUENCE:
                self._sequences.add(fresh)
            number = self._numbers.setdefault((sort, meaning), fresh)
        return number

    def _merge(self, left: int, right: int) -> int:
        self.budget.spend(self._fold.work)
        if left in self._sequences:
            left, right = right, left
        merge, sort = self._fold.merge, _Sort.GROUP
        if right in self._sequences:
            merge, sort = self._fold.on_sequences[1], _Sort.SEQUENCE
        return self._number(merge(self._meanings[left], self._meanings[right]), sort)

    def _join(self, left: int, right: int) -> int:
        assert self._fold.join is not None
        self.budget.spend(self._fold.work)
        joined = self._fold.join(self._meanings[left], self._meanings[right])
        return self._number(joined, _Sort.WHOLE)

    def _pair(self, left: int, right: int) -> int:
        """The value of the tree whose central edge joins two halves with these states.

        A fold needs a root. So take any half that has the first state, open its top node again,
        and hang the other half there. The root does not matter, so any such half gives the same
        value. Doing it from both ends tests that.
        """
        self.budget.spend(self._fold.work)
        first, second = sorted((left, right))
        value: int = self._hung(first, second)
        other_value = self._hung(second, first)
        if value and other_value and value != other_value:
            self._check_no_member(value, other_value)
        return value

    def _check_no_member(self, value: int, other_value: int) -> None:
        """A tree has two values. That does no harm if neither is wanted, and no join follows."""
        if self._fold.join or self.accepts(value) or self.accepts(other_value):
            by_fold = zip(self.meaning(value), self.meaning(other_value))
            one, other = next(pair for pair in by_fold if pair[0] != pair[1])
            raise InputError(
                "the value of a statistic depends on the root: from the two ends of one edge, a "
                f"large tree has {one!r:.80} and {other!r:.80}. Mend value, or use rooted trees"
            )

    def _hung(self, opened: int, closed: int) -> State:
        """The value of a half with the state `opened`, with the other as one more branch."""
        node, branches = self._origins[opened]
        return self.closing(node, Role.ROOT).states[self.branching.merges(branches)[closed]]


def _bytes(state: object) -> int:
    """What lies deeper than a record's fields is mostly shared with older states."""
    fields = state if isinstance(state, tuple) and len(state) < 8 else ()
    return sys.getsizeof(state) + sum(map(sys.getsizeof, fields))
