"""Build the tables of a fold for some sizes, within the limits on work and memory."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from treespecies import limits
from treespecies.families.request import Request
from treespecies.families.series.counting import series_length, tree_counts
from treespecies.families.states.multisets import Multisets
from treespecies.families.states.trees import Forests, FreeTrees, RootedTrees, Trees
from treespecies.families.states.vectors import Automaton, Budget, Vector
from treespecies.rules.fold import Fold

Progress = Callable[[float], None]

_BYTES_OF_A_VECTOR, _BYTES_OF_A_COUNT = 180, 60


class Tables:
    def __init__(
        self,
        request: Request,
        fold: Fold,
        *,
        sizes: Sequence[int] | None = None,
        unit: int | None = None,
        progress: Progress | None = None,
    ) -> None:
        """`sizes` may add smaller ones. A `unit` asks for masses, as multiples of 1 / unit."""
        kind, rule, sizes = request.kind, request.finite_rule, sizes or request.total_sizes
        limits.STATE_SIZE.check(sizes[-1])
        self.sizes = sizes
        self.budget = Budget(unit.bit_length() if unit else sizes[-1] // 2)
        self.automaton = automaton = Automaton(fold, self.budget, unit)
        largest = sizes[-1] + kind.shift
        tree_sizes = range(1, largest + 1) if kind.is_forest else sizes
        nodes = rule.nodes(largest)
        self.branches = Trees(automaton, nodes)
        self.trees = (RootedTrees if kind.is_rooted else FreeTrees)(automaton, nodes)
        heaviest = max(largest - rule.sizes.least, 0)
        cap = min(self.trees.cap(largest), heaviest)
        ends = {size - own for size in tree_sizes for own in rule.sizes.up_to(size)}
        multisets = Multisets(
            automaton.branching, self.branches, ",", heaviest, ends.union(range(cap + 1))
        )
        for trees in (self.branches, self.trees):
            trees.multisets, trees.branches = multisets, self.branches
        self.whole: Trees | Forests = self.trees
        report, share = progress or (lambda _: None), 0.5 if kind.is_forest else 1
        self._fill(multisets, cap, lambda done: report(done * share))
        if kind.is_forest:
            forests = Multisets(automaton.joining, self.trees, "; ", sizes[-1], sizes, kind.shift)
            self._fill(forests, sizes[-1], lambda done: report(share + done * share))
            self.whole = Forests(forests)
        self.demands = {
            size: {value: 1 for value in self.whole.vector(size) if automaton.accepts(value)}
            for size in sizes
        }
        """For each size, the values that its members have."""
        self.budget.is_running = False

    def _fill(self, multisets: Multisets, cap: int, progress: Progress) -> None:
        growing = len(multisets.columns[0]) // 3

        def foresee(single: int, several: int) -> None:
            # Up to a third of the total, the first does not fall; the second, at most as 1 / top.
            self.budget.foresee(single * ahead + int(several * top * math.log1p(ahead / top)))

        for top in range(1, cap + 1):
            ahead = max(growing - top, 0)
            added = sum(map(_bytes, multisets.add_column(foresee)))
            self.budget.hold(added, added * ahead // 2)
            progress(top / cap)


def _bytes(vector: Vector) -> int:
    digits = max(vector.values()).bit_length() // 8
    return _BYTES_OF_A_VECTOR + len(vector) * (_BYTES_OF_A_COUNT + digits)


def species_bytes(request: Request) -> int:
    """Foresee, from its series, the memory that the tables of a local rule will take."""
    size, rule = request.total_sizes[-1], request.finite_rule
    counts = tree_counts(rule, series_length(size)).branches.members[: size + 1]
    settled, is_open = rule.child_limits(size)
    density = sum(map(bool, counts)) / len(counts)
    cap = size if request.kind.is_rooted else size // 2
    reach = size if is_open else max(settled - 1, 1)
    vectors = density**2 * sum(min(reach * top, size) - top for top in range(cap))
    entry = _BYTES_OF_A_COUNT + max(counts).bit_length() // 12
    return int(vectors * (_BYTES_OF_A_VECTOR + max(settled - 2, 1) * entry))
