"""All the trees with the best value of a monotone fold, as a fold.

A state that is beaten may still tie in the end, where a factor is 0 or a place is not used. So call
a part *viable* if some steps lead from it to the best value. A step closes it with a node, or
merges it with a partner, and a partner from the fronts is as good as any.

If a step leads a part to the best value, it also leads there the part of a front that beats it. So
the fronts are followed down from the best members, and each cell notes the steps that are good for
some part of its front. Any other part need only try those. All the parts of a cell try the same
steps, so a part is lost at once if a lost part beats it.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import product, starmap
from typing import Any, NamedTuple, TypeAlias

from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.arithmetic.base import Role
from treespecies.counting.arithmetic.fronts import ByRule, Fronts, Numbers
from treespecies.counting.recurrence import BestRecurrence
from treespecies.rules.fold import Fold, Node
from treespecies.rules.reals import Rounding, are_close

_STEPS_OF_A_PAIR, _STEPS_OF_A_VERDICT = 12, 30
_STEPS_OF_A_STEP, _BYTES_OF_A_PART = 20, 400


class _Cell(NamedTuple):
    """Parts in one cell can take one another's place."""

    is_whole: bool
    """Whether they are trees or forests, and not branches."""
    weight: int
    rule: int
    """The state of the family's rules."""


class _Part(NamedTuple):
    cell: _Cell
    state: Numbers


_Step: TypeAlias = Callable[[_Part], _Part | None]


class ViableParts:
    """Finds the good steps when it is made, and then judges any part."""

    def __init__(
        self,
        fold: Fold,
        rules: FoldAutomaton,
        fronts: tuple[Fronts, Fronts],
        recurrence: BestRecurrence[ByRule],
        best: Any,
    ) -> None:
        """`fronts` has the arithmetics of branches and of whole trees."""
        self._fold, self._rules, self._fronts = fold, rules, fronts
        self._recurrence, self._best, self._budget = recurrence, (best,), rules.budget
        self._steps: dict[_Cell, dict[Hashable, _Step]] = {}
        """For each cell that has a viable part, its good steps, by their partner or their node."""
        self._viable: set[_Part] = set()
        self._lost: dict[_Cell, list[Numbers]] = {}
        """The best of the parts that were searched in vain, in ascending order."""
        self._follow_fronts()

    def _merged(self, left: _Part, right: _Part) -> _Part | None:
        is_whole, weight, rule = left.cell
        fronts = self._fronts[is_whole]
        merged_rule = fronts.rules.merges(rule)[right.cell.rule]
        cell = _Cell(is_whole, weight + right.cell.weight, merged_rule)
        state = fronts.combine(left.state, right.state) if cell in self._steps else None
        return None if state is None else _Part(cell, state)

    def _closed(self, node: Node, role: Role, below: _Part) -> _Part | None:
        is_whole = role is Role.ROOT
        weight = below.cell.weight + node.size - is_whole * self._recurrence.kind.shift
        cell = _Cell(is_whole, weight, self._rules.closing(node, role).states[below.cell.rule])
        function = self._fold.value if is_whole else self._fold.close
        state = function(node, below.state) if cell in self._steps else None
        return None if state is None else _Part(cell, state)

    def _is_best(self, part: _Part) -> bool:
        is_whole, weight, rule = part.cell
        if not (is_whole and weight in self._recurrence.sizes and self._rules.accepts(rule)):
            return False
        return self._fronts[0].beats(part.state, self._best) or are_close(part.state, self._best)

    def _next_parts(self, part: _Part) -> Iterator[_Part]:
        for step in self._steps[part.cell].values():
            self._budget.spend(_STEPS_OF_A_STEP)
            if following := step(part):
                yield following

    def _is_lost(self, part: _Part) -> bool:
        self._budget.spend(_STEPS_OF_A_VERDICT)
        return self._fronts[0].is_beaten(part.state, self._lost.get(part.cell, []))

    def _lose(self, part: _Part) -> None:
        lost = self._lost.get(part.cell, [])
        self._lost[part.cell] = self._fronts[0].with_state(part.state, lost)

    def _is_viable(self, start: _Part) -> bool:
        """Search depth first for the best value. The steps of all heavier parts must be known."""
        # Each part on the way, with the parts that its remaining steps lead to.
        path: list[tuple[_Part, Iterator[_Part]]] = []
        part: _Part | None = start
        while True:
            if part is None:
                # The last part of the path has no step left.
                self._lose(path.pop()[0])
            elif part in self._viable or self._is_best(part):
                self._budget.hold(_BYTES_OF_A_PART * len(path))
                self._viable.update(each for each, _ in path)
                return True
            elif not self._is_lost(part):
                path.append((part, self._next_parts(part)))
            if not path:
                return False
            part = next(path[-1][1], None)

    def _note(self, part: _Part, key: Hashable, step: _Step) -> None:
        self._budget.hold(_BYTES_OF_A_PART)
        self._steps.setdefault(part.cell, {})[key] = step
        self._viable.add(part)

    def _split(
        self, is_whole: bool, weight: int, members: Sequence[ByRule], groups: Sequence[ByRule]
    ) -> None:
        """Note the steps that make a viable group of a weight from one member and a smaller group.

        The smaller one may be the empty sequence, which makes a sequence of the member.
        """
        fronts = self._fronts[is_whole]
        if not any(_Cell(is_whole, weight, rule) in self._steps for rule in groups[weight]):
            return
        for own in range(weight, 0, -1):
            rests = groups[weight - own]
            self._budget.spend(8 * len(members[own]) * len(rests) + 3)
            for rule, rest_rule in product(members[own], rests):
                cell = _Cell(is_whole, weight, fronts.rules.merges(rule)[rest_rule])
                changes_nothing = own == weight and cell.rule == rule
                if cell not in self._steps or changes_nothing:
                    continue
                pairs = list(product(members[own][rule], rests[rest_rule]))
                self._budget.spend(_STEPS_OF_A_PAIR * len(pairs))
                for (member, rest), state in zip(pairs, starmap(fronts.combine, pairs)):
                    if state and self._is_viable(_Part(cell, state)):
                        first = _Part(_Cell(is_whole, own, rule), member)
                        second = _Part(_Cell(is_whole, weight - own, rest_rule), rest)
                        self._note(first, second, partial(self._merged, second))
                        self._note(second, first, partial(self._merged, first))

    def _open(self, weight: int, role: Role) -> None:
        """Note the steps that make a viable tree or branch of a weight from a node and a group."""
        for node in self._recurrence.nodes(weight):
            step, below = partial(self._closed, node, role), weight - node.size
            for rule, front in self._recurrence.groups_below(node).series.totals[below].items():
                self._budget.spend(_STEPS_OF_A_VERDICT * len(front))
                for group in (_Part(_Cell(False, below, rule), state) for state in front):
                    if (closed := step(group)) and self._is_viable(closed):
                        self._note(group, (node, role), step)

    def _follow_fronts(self) -> None:
        recurrence, kind = self._recurrence, self._recurrence.kind
        for size in recurrence.sizes:
            for rule, front in recurrence.structures(size).items():
                if self._is_best(_Part(cell := _Cell(True, size, rule), front[0])):
                    self._steps[cell] = {}
        for size in reversed(range(1, recurrence.sizes[-1] + 1)):
            if kind.is_forest:
                self._split(True, size, recurrence.forests.members, recurrence.forests.totals)
            if kind.is_forest or size in recurrence.sizes:
                self._open(size + kind.shift, Role.ROOT)
        groups = recurrence.all_groups()
        for weight in reversed(range(1, len(groups))):
            self._split(False, weight, recurrence.branch_series.members, groups)
            if weight <= recurrence.heaviest_branch:
                self._open(weight, Role.BRANCH)

    def fold(self, rounding: Rounding) -> Fold:
        """The fold whose states are the viable parts."""

        def kept(part: _Part | None) -> _Part | None:
            if part is None or not self._is_viable(part):
                return None
            return _Part(part.cell, rounding(part.state))  # type: ignore[arg-type]

        def merge(left: _Part, right: _Part) -> _Part | None:
            return kept(self._merged(left, right))

        def empty(is_whole: bool, entry: ByRule) -> _Part:
            [(rule, [state])] = entry.items()
            return _Part(_Cell(is_whole, 0, rule), state)

        branching, joining = self._fronts
        return Fold(
            empty=empty(False, branching.one),
            merge=merge,
            close=lambda node, below: kept(self._closed(node, Role.BRANCH, below)),
            value=lambda node, below: kept(self._closed(node, Role.ROOT, below)),
            join=merge,
            zero=empty(True, joining.one),
            accepts=self._is_best,
            work=_STEPS_OF_A_VERDICT,
            prepend=merge if self._recurrence.sees_order else None,
            no_sequence=empty(False, branching.no_sequence),
        )
