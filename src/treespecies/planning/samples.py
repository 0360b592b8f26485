"""The routes to exact samples. The family is not empty, and each returns canonical texts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from random import Random
from typing import TYPE_CHECKING

from treespecies import limits, meter
from treespecies.counting.series import masses_of, series_of
from treespecies.planning.listed_order import ListedTables
from treespecies.planning.query import Planner, Query, Whole
from treespecies.progress import Progress, between
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.request import Request
from treespecies.rules.sizes import NodeSizes

if TYPE_CHECKING:
    from treespecies.order.tables import TextOrder

_STEPS_OF_A_DRAW = 60


def random_of(query: Query) -> Random:
    assert query.random
    return query.random


def drawn(query: Query, draw: Callable[[], str], steps_per_node: int) -> list[str]:
    """Make the draws, at a price for each node beyond what the sampler charges itself."""
    steps_each = _STEPS_OF_A_DRAW + steps_per_node * query.request.most_nodes
    progress = between(query.progress, 0.5, 1)
    turns = meter.paced(range(query.draws), query.draws, steps_each, limits.SAMPLE_WORK, progress)
    return [draw() for _ in turns]


def _preparing(query: Query) -> Progress:
    """The progress of a sampler's tables. The count comes before, and the draws after."""
    return between(query.progress, 0.25, 0.5)


def plain(query: Query) -> list[str]:
    from treespecies.sampling.plain import PlainSampler

    request = query.request
    light_branches = partial(_rooted_texts, query.whole.planner, request.rule.sizes)
    sampler = PlainSampler(series_of(request), random_of(query), light_branches)
    return drawn(query, partial(sampler.draw, request.kind, request.size), 25)


@lru_cache(maxsize=64)
def _rooted_texts(planner: Planner, sizes: NodeSizes, weight: int) -> list[str]:
    """The light branches that the plain sampler picks from."""
    blocks = Whole(Request(Kind.ROOTED, weight, LocalRule(sizes)), planner).order().blocks(0)
    return [text.removesuffix(";") for block in blocks for text in block.texts()]


def recursive(query: Query) -> list[str]:
    from treespecies.sampling.recursive import RecursiveSampler

    request, series_for = query.request, masses_of if query.model.by_mass else series_of
    sampler = RecursiveSampler(series_for(request, _preparing(query)), random_of(query))
    return drawn(query, partial(sampler.draw, request.kind, request.size), 105)


def _uniform_texts(query: Query, order: TextOrder) -> Iterator[str]:
    """Endless uniform members, each by unranking a random rank."""
    ranks, count, random = query.subject.ranks, query.subject.cardinality, random_of(query)
    return iter(lambda: order.unrank(ranks[random.randrange(count)]), None)


def by_ranks(query: Query) -> list[str]:
    texts = _uniform_texts(query, query.whole.order(_preparing(query)))
    return drawn(query, partial(next, texts), 10)


def by_ranks_in_a_listing(query: Query) -> list[str]:
    """As `by_ranks`, with the same draws, but the order comes from testing each wider member."""
    tables = ListedTables(query._replace(progress=_preparing(query)))
    # A user's function may give other values now than when the family was counted.
    if tables.count != query.whole.count():
        return by_ranks(query)
    return drawn(query, partial(next, _uniform_texts(query, tables)), 10)


def by_ranks_with_rejection(query: Query) -> list[str]:
    """Keep a uniform draw once in as many times as it has symmetries."""
    from treespecies.structures.access import from_canonical

    request, random = query.request, random_of(query)

    def is_kept(text: str) -> bool:
        member = from_canonical(request.member_type, text)
        return request.is_rigid or random.randrange(member.automorphism_count) == 0

    texts = _uniform_texts(query, query.whole.order(_preparing(query)))
    return drawn(query, partial(next, filter(is_kept, texts)), 30)


def by_masses(query: Query) -> list[str]:
    from treespecies.planning.problems import problem_of
    from treespecies.sampling.by_mass import MassSampler

    # What a seed gives depends on the states, so they must be those of the equal selection.
    problem = problem_of(query.whole.related(query.request.by_values))
    sampler = MassSampler(problem, query.model, random_of(query), _preparing(query))
    return drawn(query, sampler.draw, 130)
