"""The routes to samples with exact=False, which take linear time."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from treespecies import limits
from treespecies.errors import HopelessError, InputError, LimitError, PrecisionError
from treespecies.planning import listed
from treespecies.planning.query import Query, Question
from treespecies.planning.samples import drawn, random_of
from treespecies.rules.members import tree_text
from treespecies.rules.models import Model

if TYPE_CHECKING:
    from treespecies.sampling.linear.fixed_tree import FixedTreeSampler
    from treespecies.sampling.linear.paths import PathSampler
    from treespecies.sampling.linear.reach import Reach
    from treespecies.structures.canonical.skeleton import Skeleton

# Up to this size, counting a family to see if it is empty takes no time.
_SMALL_SIZE = 32
_MOST_LISTED = limits.Limit("the number of members to weigh", 10_000, "use a smaller size")
_STEPS_PER_NODE = 40


def reach_of(query: Query) -> Reach:
    from treespecies.sampling.linear.reach import Reach

    return Reach(query.request, query.model)


def draw(query: Query) -> list[str]:
    """Raise unless the family is of a sort that is served. Then ask for a large sample."""
    if obstacle := reach_of(query).obstacle:
        raise InputError(f"{obstacle}; {_way_to_exact_samples(query)}")
    limits.NODES.check(query.request.most_nodes)
    if not query.draws:
        return []
    if query.request.size <= _SMALL_SIZE and not query.whole.count():
        raise empty(query)
    texts: list[str] = query.ask(Question.LARGE_SAMPLE)
    return texts


def _way_to_exact_samples(query: Query) -> str:
    request = query.request
    is_ranked = request.conditions or request.rule.grammar or not request.has_only_multisets
    most = (limits.RANK_SIZE if is_ranked else limits.COUNT_SIZE).most
    most = min(most, limits.MASS_SIZE.most) if query.model.by_mass else most
    smaller = "" if request.size <= most else f", at a size of at most {most:,}"
    return f"sample exactly, which is the default{smaller}"


def empty(query: Query) -> InputError:
    return InputError(f"{query.subject!s:.200} is empty, so there is nothing to sample")


def has_no_edges(query: Query) -> bool:
    return not reach_of(query).may_have_edges


def is_yule_process(query: Query) -> bool:
    return query.model is Model.YULE and reach_of(query).has_sampler


def has_only_paths(query: Query) -> bool:
    reach = reach_of(query)
    return reach.has_sampler and not reach.branching.forks


def has_forks(query: Query) -> bool:
    reach = reach_of(query)
    return reach.has_sampler and reach.branching.forks


def lone_nodes(query: Query) -> list[str]:
    from treespecies.sampling.linear.reach import lone_node

    def draw_one() -> Skeleton:
        if (node := lone_node(query.request, random_of(query))) is None:
            raise empty(query)
        return node

    return _texts(query, draw_one)


def yule_trees(query: Query) -> list[str]:
    from treespecies.sampling.linear.yule import yule_tree

    request, branching = query.request, reach_of(query).branching
    leaves = request.size if request.by_leaves else (request.size // branching.leaf_weight + 1) // 2
    if leaves == 1:
        return lone_nodes(query)
    return _texts(query, lambda: yule_tree(branching, leaves, random_of(query)))


def paths(query: Query) -> list[str]:
    from treespecies.sampling.linear.paths import PathSampler

    return _by_trials(query, PathSampler)


def fixed_trees(query: Query) -> list[str]:
    from treespecies.sampling.linear.fixed_tree import FixedTreeSampler

    return _by_trials(query, FixedTreeSampler)


def _by_trials(query: Query, sampler_type: type[PathSampler | FixedTreeSampler]) -> list[str]:
    """Draw with a sampler that may fail."""
    import numpy as np

    request, branching = query.request, reach_of(query).branching
    try:
        # Tiny chances underflow by design, whatever the user has told numpy to do about that.
        with np.errstate(all="ignore"):
            sampler = sampler_type(
                branching, request.kind.is_rooted, request.size, random_of(query)
            )
            return _texts(query, sampler.draw)
    except HopelessError:
        cause = "its trees are too rare among the random trees of the species"
    except (LimitError, PrecisionError) as error:
        # Which sampler draws, and so what a seed gives, must not depend on the effort.
        if limits.offers_effort(error):
            raise
        cause = limits.cause_of(error)
    raise HopelessError(_cannot_draw(query, cause))


def _texts(query: Query, draw_one: Callable[[], Skeleton]) -> list[str]:
    """Make the draws, each as its canonical text."""
    kind, rule = query.request.kind, query.request.rule
    return drawn(query, lambda: tree_text(draw_one(), kind, rule), _STEPS_PER_NODE)


def exact_instead(query: Query) -> list[str]:
    return _instead(query, lambda: query.ask(Question.SAMPLE))


def listed_instead(query: Query) -> list[str]:
    def weigh_each() -> list[str]:
        _MOST_LISTED.check(query.whole.count())
        members = listed.each_member(query.subject, (), query.progress, Model.LABELED)
        weights = {str(member): 1 / member.automorphism_count for member in members}
        return random_of(query).choices(list(weights), list(weights.values()), k=query.draws)

    return _instead(query, weigh_each)


def _instead(query: Query, draw_all: Callable[[], list[str]]) -> list[str]:
    """Draw where no linear sampler serves. If one has failed, the planner raises its refusal."""
    if reach_of(query).is_too_heavy:
        raise empty(query)
    with suppress(LimitError):
        if not query.whole.count():
            raise empty(query)
        return draw_all()
    raise LimitError(_cannot_draw(query, "its trees fork only at the root"))


def _cannot_draw(query: Query, cause: str) -> str:
    return f"cannot draw from {query.request!s:.200}: {cause}; use a smaller size"
