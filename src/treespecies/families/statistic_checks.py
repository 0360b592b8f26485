"""Try a user's statistic on small trees of the species, before anything is counted with it."""

from __future__ import annotations

from functools import lru_cache
from random import Random

from treespecies.families.request import Request
from treespecies.families.series.counting import series_length, tree_counts
from treespecies.families.series.sampling import Sampler
from treespecies.rules import laws
from treespecies.rules.conditions import Condition
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.statistic import Statistic

# The draws at each of the smallest sizes, and at the largest size that is tried.
_SMALL_SIZES, _DRAWS, _LARGE_DRAWS = 8, 24, 4
_MOST_NODES, _FOREST_TREES = 24, 6


def check_statistic(condition: Condition, request: Request) -> None:
    """Raise if a small tree shows that a user's statistic breaks a law."""
    if isinstance(condition.measure, Statistic):
        most = min(request.total_sizes[-1], _MOST_NODES * min(request.rule.sizes.least, 20))
        # In a forest, a tree's unwanted value may be joined into a wanted one.
        tried = Condition(condition.measure, None) if request.kind.is_forest else condition
        _try(tried, request.kind, request.finite_rule, most + request.kind.shift)


@lru_cache(maxsize=32)
def _try(condition: Condition, kind: Kind, rule: LocalRule, most: int) -> None:
    fold, tree_kind = condition.fold(kind), Kind.TREES if kind.is_forest else kind
    counts = tree_counts(rule, series_length(most))
    sampler = Sampler(counts, Random(0))
    sizes = [size for size in range(1, most + 1) if counts.of_kind(tree_kind)[size]]
    values = {}
    for place, size in enumerate(sizes[:_SMALL_SIZES] + sizes[_SMALL_SIZES:][-1:]):
        draws = _DRAWS if place < _SMALL_SIZES else _LARGE_DRAWS
        for text in sorted({sampler.draw(tree_kind, size) for _ in range(draws)}):
            values[text] = laws.try_on_tree(fold, text, kind.is_rooted)
    if kind.is_forest:
        laws.try_on_forest(fold, dict(list(values.items())[:_FOREST_TREES]))
