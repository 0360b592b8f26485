"""Members as rows of numpy arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import starmap

from treespecies import limits
from treespecies.order.block_arrays import arrays_of, has_one_width
from treespecies.order.blocks import Block
from treespecies.order.text_arrays import Array
from treespecies.planning.query import Subject, Whole
from treespecies.planning.questions import tally
from treespecies.progress import silent
from treespecies.rules.models import Model

# Up to this size, finding the widest member takes no time to speak of.
_EXACT_WIDTH = 40


@dataclass(frozen=True, eq=False)
class Batch:
    """Some members of a family as int16 arrays: a row for each, and a column for each node.

    Nodes are numbered as in the graph, so a parent comes before its children. All the batches of a
    family have one width, and a shorter row is padded with size 0, parent -1 and colour -1.

    Attributes
    ----------
    parents : numpy.ndarray
        The parent of each node; -1 for a root.
    sizes : numpy.ndarray
        The size of each node.
    colors : numpy.ndarray or None
        In a coloured family, the index of each node's colour in `Species.colors`.

    Examples
    --------
    >>> batch = next(ts.Species(colors=["f", "g"]).trees(2).arrays())
    >>> len(batch), batch.colors.tolist()
    (3, [[0, 0], [0, 1], [1, 1]])
    """

    parents: Array
    sizes: Array
    colors: Array | None

    def __len__(self) -> int:
        return len(self.parents)


def _most_nodes(whole: Whole) -> int:
    """The nodes of the widest member, leaving aside conditions on indices and functions."""
    wider = whole.with_only_folds()
    most: int = max(tally(Subject(wider), ["nodes"], Model.UNIFORM, silent), default=(0,))[0]
    return most


def batches(whole: Whole, blocks: Iterable[Block], rows: int) -> Iterator[Batch]:
    """The members of some blocks of a family, at most so many at a time."""
    request = whole.request
    width = request.most_nodes
    if (
        not has_one_width(request)
        and not request.is_plain
        and request.total_sizes[-1] <= _EXACT_WIDTH
    ):
        width = _most_nodes(whole)
    limits.BATCH_CELLS.check(rows * width)
    return starmap(Batch, arrays_of(request, blocks, rows, width))
