"""The route of last resort: list the members, and look at each.

It serves what tables cannot: plain functions, several indices at once, most slices, and invariants
with no recurrence. Unless a measure needs a graph, the members are measured a batch at a time.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from math import lcm
from typing import TYPE_CHECKING, Any, TypeAlias

from treespecies import limits, meter
from treespecies.order.blocks import Block
from treespecies.planning.query import Query, Question, Subject
from treespecies.progress import Progress, between, tell
from treespecies.rules.models import Model
from treespecies.rules.reals import Rounding
from treespecies.rules.request import Goal, Request

if TYPE_CHECKING:
    from treespecies.measures.tally import Tally
    from treespecies.rules.measures import KnownMeasure
    from treespecies.structures.canonical.batch import Skeletons
    from treespecies.structures.tree import CompositeGraph

_STEPS_OF_A_BLOCK, _STEPS_OF_A_MEMBER = 100, 60
# For each node of a member.
_STEPS_OF_A_RARITY = 25
# For each node of a member in a batch: to make its arrays, or to parse its text; and for a measure.
_STEPS_OF_ARRAYS, _STEPS_OF_PARSING, _STEPS_OF_A_MEASURE = 0.2, 1.2, 0.35
# For each different value in a batch. A new key is later rounded and sorted, and takes memory.
_STEPS_OF_A_KEY, _STEPS_OF_A_NEW_KEY = 6, 300
_CELLS_OF_A_BATCH = 1 << 17

# The values of the measures, and last the rarity, with the number of members that have them.
_Counts: TypeAlias = "Counter[tuple[Any, ...]]"


def _announced_blocks(subject: Subject, steps_each: float) -> Iterator[Block]:
    """The blocks of a family, unless it has too many members for so many steps on each."""
    subject.whole.check_rankable()
    count = subject.cardinality
    limits.LISTED_MEMBERS.check(count)
    meter.foresee(count * steps_each, limits.LISTING_WORK)
    blocks = subject.blocks()
    if count:
        tell(f"this request must look at the {count:,} members of {subject!s:.200} one by one")
    return map(_charged, blocks)


def _charged(block: Block) -> Block:
    meter.charge(_STEPS_OF_A_BLOCK, limits.LISTING_WORK)
    return block


def each_text(subject: Subject, steps_per_node: int, progress: Progress) -> Iterator[str]:
    """The canonical texts of a family, charged with the work that the caller does on each."""
    steps_each = _STEPS_OF_A_MEMBER + steps_per_node * subject.request.most_nodes
    texts = (text for block in _announced_blocks(subject, steps_each) for text in block.texts())
    return meter.paced(texts, subject.cardinality, steps_each, limits.LISTING_WORK, progress)


def each_member(
    subject: Subject,
    measures: Sequence[KnownMeasure],
    progress: Progress,
    model: Model = Model.UNIFORM,
) -> Iterator[CompositeGraph]:
    """The members, charged with finding some measures, and the rarity under a model."""
    from treespecies.structures.access import from_canonical

    steps = sum(each.steps_per_node for each in measures) + model.by_mass * _STEPS_OF_A_RARITY
    member_type = subject.request.member_type
    return (from_canonical(member_type, text) for text in each_text(subject, steps, progress))


def fits_batches(request: Request, measures: Sequence[KnownMeasure], model: Model) -> bool:
    """Whether numpy can find the measures and the rarity. Else each member becomes a graph."""
    is_ordered = request.rule.has_order
    if not request.most_nodes or (is_ordered and model.by_mass):
        return False
    return all(each.fits_batches(request.kind, is_ordered) for each in measures)


def each_batch(subject: Subject, measures: int, progress: Progress) -> Iterator[Skeletons]:
    """The members as arrays, charged with finding so many measures."""
    from treespecies.order.block_arrays import skeletons_of

    request, width = subject.request, subject.request.most_nodes
    steps = _STEPS_OF_PARSING if request.rule.has_order else _STEPS_OF_ARRAYS
    steps_each = width * (steps + measures * _STEPS_OF_A_MEASURE)
    blocks = _announced_blocks(subject, steps_each)
    batches = skeletons_of(request, blocks, _CELLS_OF_A_BATCH // width)
    count = subject.cardinality
    return meter.paced(batches, count, steps_each, limits.LISTING_WORK, progress, len)


def tally(query: Query) -> Tally:
    """A member for which some measure gives None is left out."""
    is_batched = fits_batches(query.request, query.measures, query.model)
    counts = _count_in_batches(query) if is_batched else _count_members(query)
    # Floats that are one value become equal. Sums of floats are still exact, and stay so.
    places = (place for place, each in enumerate(query.measures) if not each.is_sum)
    roundings = [(place, _rounding_for(query, counts, place)) for place in places]
    found: Tally = {}
    for (*values, rarity), count in counts.items():
        if None not in values:
            for place, rounding in roundings:
                values[place] = rounding(values[place])
            key = tuple(values)
            share = count if query.model is Model.UNIFORM else Fraction(count, rarity)
            found[key] = found.get(key, 0) + share
    return found


def _rounding_for(query: Query, counts: _Counts, place: int) -> Rounding:
    """The extremes of a named invariant stay as they are, so that every question gives the same."""
    rounding, values = Rounding(), [key[place] for key in counts]
    if values and not query.measures[place].is_users_own:
        for extreme in (min, max) if query.goal is Goal.LEAST else (max, min):
            rounding(extreme(values))
    return rounding


def _count_members(query: Query) -> _Counts:
    functions = [
        *(each.evaluator(query.request.kind) for each in query.measures),
        query.model.rarity,
    ]
    members = each_member(query.subject, query.measures, query.progress, query.model)
    return Counter(tuple([function(member) for function in functions]) for member in members)


def _count_in_batches(query: Query) -> _Counts:
    from treespecies.measures.batches import measurer, rarities
    from treespecies.structures.canonical.batch import Column

    functions = [measurer(each, query.request) for each in query.measures]
    functions.append(partial(rarities, query.model))
    # Nearly every tree has its own Balaban index, and an extreme needs few of those.
    is_extreme = query.question in (Question.BEST_VALUE, Question.BEST_MEMBERS)
    keeps_only_the_best = is_extreme and not query.measures[0].is_sum
    counts: _Counts = Counter()
    passes = len(query.measures) + query.model.by_mass
    for batch in each_batch(query.subject, passes, query.progress):
        joint = Column.joint([function(batch) for function in functions], len(batch))
        known = len(counts)
        found: Iterable[tuple[Any, int]] = zip(joint.values, joint.counts())
        if keeps_only_the_best:
            found = [(min if query.goal is Goal.LEAST else max)(found)]
        for values, count in found:
            counts[values] += count
        steps = _STEPS_OF_A_KEY * len(joint.values) + _STEPS_OF_A_NEW_KEY * (len(counts) - known)
        meter.charge(steps, limits.LISTING_WORK)
    return counts


def samples(query: Query) -> list[str]:
    """Give each member a stretch of whole numbers, as long as its chance, and draw numbers."""
    assert query.random
    subject, model = query.subject, query.model
    members = each_member(subject, (), between(query.progress, 0, 0.9), model)
    rarities = [model.rarity(member) for member in members]
    unit, ranks = lcm(*set(rarities)), subject.ranks
    ends = list(accumulate(unit // rarity for rarity in rarities))
    progress = between(query.progress, 0.9, 1)
    draws = meter.paced(
        range(query.draws), query.draws, _STEPS_OF_A_MEMBER, limits.SAMPLE_WORK, progress
    )
    places = (bisect_left(ends, query.random.randrange(ends[-1]) + 1) for _ in draws)
    return [subject.whole.unrank(ranks[place]) for place in places]
