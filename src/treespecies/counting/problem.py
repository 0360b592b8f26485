"""A request in the form that tables take: its rule, and its conditions as folds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from treespecies import limits
from treespecies.counting.arithmetic.automaton import FoldAutomaton
from treespecies.counting.budget import Budget
from treespecies.counting.series import count_of_shapes
from treespecies.rules.fold import Fold, evaluate, nodes_of, product
from treespecies.rules.numbers import NumberSet
from treespecies.rules.request import Request
from treespecies.structures.canonical.skeleton import Skeleton


class Problem(NamedTuple):
    """A request, with the folds that stand for its conditions."""

    request: Request
    folds: tuple[Fold, ...]
    """Together they accept the trees that obey any grammar, and meet the folded conditions."""

    @classmethod
    def of(cls, request: Request, folds: Sequence[Fold]) -> Problem:
        """Add the fold of any grammar. Add one for the leaves, unless the size settles them."""
        grammar = request.rule.grammar
        # A grammar comes first, so that a user's functions meet only parts that it allows.
        own = [grammar.fold] if grammar else []
        if not request.by_leaves or (
            not grammar and len(request.total_sizes) == 1 and count_of_shapes(request)
        ):
            return cls(request, (*own, *folds))
        from treespecies.rules.invariants.basic import leaves

        wanted = NumberSet.between(request.size, request.size)
        assert leaves.fold
        of_leaves = leaves.fold(wanted, request.kind)._replace(accepts=wanted.__contains__)
        return cls(request, (*own, of_leaves, *folds))

    def where(self, fold: Fold) -> Problem:
        return Problem(self.request, (*self.folds, fold))

    def _product(self, measured: Sequence[Fold] = ()) -> Fold:
        """The rule, the conditions and some measured folds, as one fold."""
        most_children = self.request.total_sizes[-1] + 1
        fold = product([self.request.finite_rule.fold(most_children), *self.folds, *measured])
        return fold if self.request.kind.is_forest else fold._replace(join=None)

    def automaton(
        self,
        measured: Sequence[Fold] = (),
        unit: int = 1,
        runs: int = 1,
        shares_empty_state: bool = False,
    ) -> FoldAutomaton:
        """The automaton of the rule and the folds, with a new budget. All tables start here.

        Its values end with those of the `measured` folds. A `unit` above 1 asks for masses, and
        `runs` says that the request needs so many tables like these.
        """
        limits.STATE_SIZE.check(self.request.total_sizes[-1])
        return FoldAutomaton(self._product(measured), Budget(runs), unit, shares_empty_state)

    def automaton_for_seeds(self, unit: int) -> FoldAutomaton:
        """The automaton of masses, with the states that fix what a seed gives.

        In those, a part that has the state of the empty group also has its number. That is sound
        if merging with such a part changes nothing. Only a grammar with sequences can break that.
        """
        grammar, shares = self.request.rule.grammar, True
        if grammar and grammar.fold.prepend:
            shares = grammar.may_share_empty_state and len(self.folds) == 1
        return self.automaton(unit=unit, shares_empty_state=shares)

    def rules_out(self, skeleton: Skeleton) -> bool:
        """Whether the rule or a fold gives a structure no value, not even an unwanted one."""
        return evaluate(self._product(), skeleton) is None

    def holds(self, skeleton: Skeleton) -> bool:
        """Whether a structure of the right kind obeys the rule, and the folds accept it."""
        request, sizes, parents = self.request, skeleton.sizes, skeleton.parents
        if sum(sizes) - request.kind.shift * parents.count(-1) not in request.total_sizes:
            return False
        if not all(map(request.finite_rule.allows, set(nodes_of(skeleton)))):
            return False
        if request.kind.shift:
            # A tree that adds nothing to the size of its forest is no part of one.
            inner, roots = set(parents), (n for n, parent in enumerate(parents) if parent < 0)
            if any(sizes[root] == 1 and root not in inner for root in roots):
                return False
        if request.is_plain:
            return True
        value = evaluate(fold := self._product(), skeleton)
        return value is not None and fold.accepts(value)
