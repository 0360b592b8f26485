"""Try the laws of a user's statistic on trees of the species, before anything is counted with it.

The laws of `merge` hold for all branches, so they are tried on small trees, which make short
messages. That the root does not matter is asked only of the family's own size, since a statistic
may use that size.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import islice
from random import Random

from treespecies import limits
from treespecies.counting.series import series_length, tree_counts
from treespecies.errors import InputError
from treespecies.planning.problems import problem_of
from treespecies.planning.query import Planner, Question, Whole
from treespecies.rules import laws, monotony
from treespecies.rules.conditions import Condition
from treespecies.rules.groupings import MULTISET
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.members import member_type
from treespecies.rules.request import Request
from treespecies.structures.canonical.skeleton import Skeleton

_SMALL_SIZES, _DRAWS, _FOREST_TREES = 8, 24, 6
# Large trees are drawn until they have so many nodes together, but at least twice.
_NODES_DRAWN = 500


def check_statistic(condition: Condition, whole: Whole) -> None:
    """Raise if some tree shows that a user's statistic breaks a law."""
    request = whole.request
    if not (condition.is_fold and condition.measure.is_users_own):
        return
    limits.STATE_SIZE.check(request.total_sizes[-1])
    # In a forest, a tree's unwanted value may be joined into a wanted one.
    tried = Condition(condition.measure) if request.kind.is_forest else condition
    if tried.fold(request.kind).prepend:
        return  # It tests its one law as it goes: see rules/ordered_fold.py.
    # This fold cannot see the order or the symmetry of a tree.
    rule = request.finite_rule
    rule = rule if rule.grammar else rule.grouped_as(MULTISET)
    unselected = replace(request, rule=rule, conditions=())
    try:
        _try_on_species(tried, unselected, whole.planner)
        return
    except Exception:
        # It may have failed on a tree that the family leaves out, such as one that is no molecule.
        selected = whole.with_only_folds()
        if not selected.request.conditions:
            raise
    _try_on_selection(tried, Whole(unselected, whole.planner), selected)


@lru_cache(maxsize=32)
def _try_on_species(condition: Condition, request: Request, planner: Planner) -> None:
    """This needs no tables for the conditions of a family, which may be expensive."""
    whole = Whole(request, planner)
    _try(condition, _small_trees(request, planner), _some_members(whole), whole)


def _try_on_selection(condition: Condition, unselected: Whole, selected: Whole) -> None:
    """Try the same trees again, as far as the family can have them, and some of its own."""
    from treespecies.structures.access import from_canonical, skeleton_of

    problem, request = problem_of(selected), selected.request
    tree_type = member_type(request.kind.of_trees, request.rule)

    def skeleton(text: str) -> Skeleton:
        return skeleton_of(from_canonical(tree_type, text))

    small_trees = _small_trees(unselected.request, unselected.planner)
    small_trees = [text for text in small_trees if not problem.rules_out(skeleton(text))]
    members = [text for text in _some_members(unselected) if problem.holds(skeleton(text))]
    _try(condition, small_trees, members + _some_members(selected), selected)


def _try(condition: Condition, small_trees: list[str], drawn: list[str], whole: Whole) -> None:
    """Try the laws on small trees, and then on some members of the family."""
    kind, rule = whole.request.kind, whole.request.rule
    fold, has_root = condition.fold(kind), kind.is_rooted or not kind.is_forest
    small = {text: _shown(text, rule) for text in small_trees}
    values = {shown: laws.try_on_tree(fold, text, has_root, shown) for text, shown in small.items()}
    if kind.is_forest:
        laws.try_on_forest(fold, dict(list(values.items())[:_FOREST_TREES]))
    members = {text: _shown(text, rule) for text in drawn}
    found = [laws.try_on_tree(fold, text, kind.is_rooted, members[text]) for text in members]
    if condition.measure.is_monotone:
        monotony.try_on_trees(fold, small | members, kind.is_forest)
    if kind.is_rooted or kind.is_forest or any(value is not None for value in found):
        return
    # The statistic rules out most trees, so the draws showed nothing. If small trees cast a doubt,
    # it is worth building the tables, to draw members that it keeps.
    try:
        for text in small_trees:
            laws.try_on_tree(fold, text, rooted=False)
    except InputError:
        kept = _some_members(whole.where(Condition(condition.measure)))
        for text in kept:
            laws.try_on_tree(fold, text, rooted=False)
        if not kept and not whole.request.conditions:
            raise


def _shown(text: str, rule: LocalRule) -> str:
    """A message shows the tree of a grammar as a term."""
    from treespecies.structures.terms import term_of

    if not rule.grammar:
        return text
    return term_of(text, "sequence" if rule.shared_grouping == "sequence" else "multiset")


def _largest_small_size(request: Request) -> int:
    return min(request.total_sizes[-1], 24 * min(request.rule.sizes.least, 20)) + request.kind.shift


def _derived_trees(request: Request, planner: Planner) -> list[str]:
    """As `_small_trees`, for a grammar, which has no counting series."""
    sizes = range(1, _largest_small_size(request) + 1)
    wholes = (Whole(Request(Kind.ROOTED, size, request.rule), planner) for size in sizes)
    smallest = islice(filter(Whole.count, wholes), _SMALL_SIZES)
    return [text for whole in smallest for text in _some_members(whole)]


def _small_trees(request: Request, planner: Planner) -> list[str]:
    """Some trees of the species, of its smallest few sizes."""
    from treespecies.sampling.recursive import RecursiveSampler

    if request.rule.grammar:
        return _derived_trees(request, planner)
    kind, most = request.kind.of_trees, _largest_small_size(request)
    counts = tree_counts(request.rule, series_length(most))
    sampler = RecursiveSampler(counts, Random(0))
    sizes = [size for size in range(1, most + 1) if counts.of_kind(kind)[size]][:_SMALL_SIZES]
    return [
        text for size in sizes for text in sorted({sampler.draw(kind, size) for _ in range(_DRAWS)})
    ]


def _some_members(whole: Whole) -> list[str]:
    """Some trees of the family, or the trees in some of its forests."""
    draws = min(max(_NODES_DRAWN // max(whole.request.most_nodes, 1), 2), _DRAWS)
    texts = whole.ask(Question.SAMPLE, draws=draws, random=Random(0)) if whole.count() else []
    return sorted({tree for text in texts for tree in text.split()})
