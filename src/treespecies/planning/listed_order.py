"""The order of a selection that tables cannot carry: test each member of a wider family."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Iterator
from typing import TYPE_CHECKING

from treespecies import limits, meter
from treespecies.order.blocks import NO_HOLE, Block
from treespecies.planning.listed import each_batch, each_member, fits_batches
from treespecies.planning.query import Query, Subject
from treespecies.progress import Progress
from treespecies.rules.models import Model

if TYPE_CHECKING:
    from treespecies.rules.conditions import Condition

_STEPS_OF_A_TEST = 60
# Past so many members, one unrank is sooner done than the blocks are passed over.
_LONGEST_SKIP = 2_000


class ListedTables:
    """A family as the ranks of its members in a wider one, which lacks some of its conditions."""

    def __init__(self, query: Query) -> None:
        tested = _conditions_to_test(query)
        self._wider = query.whole.related(query.request.without(tested))
        self._ranks = array("q")
        is_batched = fits_batches(query.request, [each.measure for each in tested], Model.UNIFORM)
        find = _ranks_in_batches if is_batched else _ranks_of_members
        self._ranks.extend(find(Subject(self._wider), tested, query.progress))
        self.count, self.bytes = len(self._ranks), 8 * len(self._ranks)

    def order(self, progress: Progress) -> ListedTables:
        return self

    def unrank(self, rank: int) -> str:
        return self._wider.unrank(self._ranks[rank])

    def rank(self, text: str) -> int:
        return bisect_left(self._ranks, self._wider.rank(text))

    def blocks(self, start: int) -> Iterator[Block]:
        """Cut the members out of the blocks of the wider family."""
        blocks: Iterator[Block] = iter(())
        # The present block holds the wider ranks just below `end`.
        block, end = Block("", NO_HOLE, 0, 0, ""), -_LONGEST_SKIP - 1
        for rank in map(self._ranks.__getitem__, range(start, self.count)):
            if rank - end > _LONGEST_SKIP:
                blocks, end = self._wider.order().blocks(rank), rank
            while rank >= end:
                block = next(blocks)
                end += block.stop - block.start
            place = block.stop - (end - rank)
            yield block._replace(start=place, stop=place + 1)


def _ranks_of_members(wider: Subject, tested: list[Condition], progress: Progress) -> Iterator[int]:
    tests = [each.measure.test(each.wanted, wider.request.kind) for each in tested]
    members = each_member(wider, [each.measure for each in tested], progress)
    return (rank for rank, member in enumerate(members) if all(test(member) for test in tests))


def _ranks_in_batches(wider: Subject, tested: list[Condition], progress: Progress) -> Iterator[int]:
    """A condition is tested only on the members that meet those before it."""
    import numpy as np

    from treespecies.measures.batches import measurer
    from treespecies.rules.measures import is_wanted

    functions = [measurer(each.measure, wider.request, each.wanted) for each in tested]
    start = 0
    for batch in each_batch(wider, len(tested), progress):
        ranks = np.arange(start, start + len(batch), dtype=np.int64)
        start += len(batch)
        for condition, function in zip(tested, functions):
            places, values = function(batch)
            meter.charge(_STEPS_OF_A_TEST * len(values), limits.LISTING_WORK)
            verdicts = np.array([is_wanted(value, condition.wanted) for value in values])
            kept = np.flatnonzero(verdicts[places])
            ranks, batch = ranks[kept], batch.only(kept)
            if not len(batch):
                break
        yield from ranks.tolist()


def _conditions_to_test(query: Query) -> list[Condition]:
    """Those that tables cannot carry. If they can carry all, then the tables were refused."""
    unfolded = query.request.unfolded_conditions
    carried = next((each.measure for each in unfolded if each.measure.is_sum), None)
    beyond_tables = [condition for condition in unfolded if condition.measure != carried]
    return beyond_tables or unfolded or query.request.where_conditions
