"""Parent arrays: the number of each node's parent."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from treespecies.errors import ParseError
from treespecies.formats import chunks
from treespecies.formats.building import Builder
from treespecies.formats.evidence import FITS, LIKELY, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import number_rows
from treespecies.formats.text.lines import Head, Line
from treespecies.structures.canonical.ordered import preorder
from treespecies.structures.canonical.skeleton import Skeleton, unit_parents

if TYPE_CHECKING:
    from treespecies.formats.blockwise.numbered import Speller

_ROOT_MARK = re.compile(r"0|-1(\.0*)?$")


def evidence(sample: Sample) -> Evidence:
    """Most rows have the mark of a root."""
    rows = sample.number_rows
    if not rows or not rows[0]:
        return NONE
    rooted = [any(map(_ROOT_MARK.match, row)) for row in rows]
    if not rooted[0] or 2 * sum(rooted) <= len(rows):
        return NONE if sample.is_nested else FITS
    return POSSIBLE if sample.is_nested else LIKELY


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    return map(builder.tree, map(_skeleton, number_rows.rows(head)))


def _skeleton(line: Line) -> Skeleton:
    """Read parents that count from 1, with 0 for the root; or from 0, with -1 for the root."""
    numbers = number_rows.entries(line)
    parents = numbers if -1 in numbers else [number - 1 for number in numbers]
    problem = f"line {line[0]}: not a parent array"
    if parents.count(-1) != 1:
        raise ParseError(f"{problem}: exactly one entry must mark the root, with 0 or -1")
    if all(-1 <= parent < node for node, parent in enumerate(parents)):
        return Skeleton([1] * len(parents), parents)
    for place, parent in enumerate(parents):
        if not -1 <= parent < len(parents):
            raise ParseError(f"{problem}: entry {place + 1} is {numbers[place]}, which is no node")
    # Siblings keep the order of their numbers. A node on a cycle is never reached.
    order = preorder(Skeleton([1] * len(parents), parents).children(), [parents.index(-1)])
    if len(order) < len(parents):
        raise ParseError(f"{problem}: some nodes are their own ancestors")
    places = {-1: -1} | {node: place for place, node in enumerate(order)}
    return Skeleton([1] * len(parents), [places[parents[node]] for node in order])


def to_parents(text: str) -> str:
    return " ".join([str(parent + 1) for parent in unit_parents(text)])


def _speller(width: int) -> Speller:
    from treespecies.formats.blockwise.numbered import counting_from_one

    return counting_from_one(width, lambda nodes: nodes.parents, root="0")


FORMAT = Format(
    "parents",
    (),
    Holds.ROOTS | Holds.ORDER,
    evidence,
    read,
    chunks.numbering_writer(to_parents, _speller),
)
