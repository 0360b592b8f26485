"""The tables behind one family: its recurrence, and on demand its order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, Protocol

from treespecies import limits
from treespecies.families.arithmetic.automaton import FoldAutomaton
from treespecies.families.arithmetic.base import RankingAutomaton
from treespecies.families.arithmetic.budget import Budget
from treespecies.families.arithmetic.numbers import NumberAutomaton
from treespecies.families.arithmetic.vectors import vector_bytes
from treespecies.families.blocks import Block
from treespecies.families.memo import Memo
from treespecies.families.order.order import Order
from treespecies.families.recurrence import CountedRecurrence, Recurrence
from treespecies.families.request import Request
from treespecies.families.series.counting import series_length, tree_counts

_BYTES_FOR_LISTING, _BYTES_OF_A_LISTED_TREE = 50_000_000, 500


class TextOrder(Protocol):
    """The members of a family in order, as canonical texts."""

    def unrank(self, rank: int) -> str: ...
    def rank(self, text: str) -> int: ...
    def blocks(self, start: int) -> Iterator[Block]: ...


class Tables:
    def __init__(self, request: Request, sizes: Sequence[int] | None = None) -> None:
        """`sizes` may add smaller ones to that of the request."""
        self._request = request
        self._automaton: RankingAutomaton[Any]
        self._recurrence: Recurrence[Any]
        if not request.all_conditions and not request.rule.ordered:
            limits.STATE_BYTES.check(0 if request.is_plain else _bytes_of_a_species(request))
        if request.has_one_state:
            self._automaton = NumberAutomaton()
            self._recurrence = CountedRecurrence(request, self._automaton)
        else:
            budget = budget_for(request)
            self._automaton = FoldAutomaton(request.fold(), budget)
            self._recurrence = Recurrence(request, self._automaton, budget, sizes=sizes)
        self._unfilled: Order[Any] = Order(self._recurrence, self._automaton)
        self.counts = self._unfilled.counts
        """The number of members of each total size."""

    @cached_property
    def order(self) -> TextOrder:
        """Tables of states are filled at once, so that a refusal comes before the first member."""
        if not self._request.has_one_state:
            self._unfilled.fill()
        return self._unfilled

    @property
    def bytes(self) -> int:
        """About the most that these tables will hold."""
        heaviest = self._request.total_sizes[-1]
        series = max(self._recurrence.budget.bytes, heaviest**2 // 4)
        shelves = min(_BYTES_FOR_LISTING, _BYTES_OF_A_LISTED_TREE * 3**heaviest)
        return series * heaviest // 4 + shelves


# The tables of recent families, by their bytes.
_RECENT: Memo[Request, Tables] = Memo(300_000_000)


def tables_for(request: Request) -> Tables:
    tables = _RECENT.get(request)
    if tables is None:
        _RECENT.make_room()
        tables = Tables(request)
        _RECENT.keep(request, tables, tables.bytes)
    return tables


def budget_for(request: Request, unit: int = 1, runs: int = 1) -> Budget:
    limits.STATE_SIZE.check(request.total_sizes[-1])
    return Budget(max(unit.bit_length(), request.total_sizes[-1] // 2), runs)


def _bytes_of_a_species(request: Request) -> int:
    """Foresee, from its counts, the memory of the tables by cap of a local rule."""
    size, rule = request.total_sizes[-1], request.finite_rule
    counts = tree_counts(rule, series_length(size)).branches.members[: size + 1]
    settled, is_open = rule.child_limits(size)
    density = sum(map(bool, counts)) / len(counts)
    reach = size if is_open else max(settled - 1, 1)
    cap = size if request.kind.is_rooted else size // 2
    vectors = density**2 * sum(min(reach * top, size) - top for top in range(cap))
    return int(vectors * vector_bytes(max(settled - 2, 1), max(counts).bit_length() * 2 // 3))
