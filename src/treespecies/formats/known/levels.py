"""Level sequences: the depth of each node, in depth-first order."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from treespecies.errors import ParseError
from treespecies.formats import chunks
from treespecies.formats.building import Builder
from treespecies.formats.evidence import HINTED, LIKELY, MARKED, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import number_rows
from treespecies.formats.text.lines import Head, Line
from treespecies.formats.text.values import ROOTED_TREE
from treespecies.structures.canonical.skeleton import Skeleton, unit_parents

if TYPE_CHECKING:
    from treespecies.formats.blockwise.numbered import Speller

_JULIA = re.compile(ROOTED_TREE)


def evidence(sample: Sample) -> Evidence:
    """Most rows start with the depth of a root."""
    rows = sample.number_rows
    if not rows or not rows[0]:
        return NONE
    if _JULIA.match(sample.first):
        return MARKED
    # A word such as 0121 is a row of digits, but 1232 may well be one number.
    roots = [row[0][0] if row[0][0] == "0" else row[0].partition(".")[0] for row in rows if row]
    if roots[0] not in ("0", "1") or 2 * (roots.count("0") + roots.count("1")) <= len(rows):
        return HINTED
    # One program keeps to one depth for the root, but files can be joined.
    if len(set(roots)) > 1 and (sample.is_nested or max(map(len, rows)) <= 2):
        has_several_pairs = len({tuple(row) for row in rows if len(row) == 2}) > 1
        return HINTED if sample.is_nested or has_several_pairs else POSSIBLE
    return POSSIBLE if sample.is_nested else LIKELY


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    if builder.kind is None and _JULIA.match(next(head.data(1), "")):
        builder.notes.give("the roots were dropped; to keep them say --kind rooted (kind='rooted')")
    return map(builder.tree, map(_skeleton, number_rows.rows(head)))


def _skeleton(line: Line) -> Skeleton:
    """Read depths in depth-first order, with the root at 0 or at 1."""
    first, *levels = number_rows.entries(line)
    problem = f"line {line[0]}: not a level sequence"
    if first not in (0, 1):
        raise ParseError(f"{problem}: it must start at 0 or 1, not {first}")
    parents, path = [-1], [0]
    for node, level in enumerate(levels, 1):
        if not 0 < level - first <= len(path):
            raise ParseError(
                f"{problem}: entry {node + 1} is {level}, "
                f"but must be from {first + 1} to {first + len(path)}"
            )
        parents.append(path[level - first - 1])
        path[level - first :] = [node]
    return Skeleton([1] * len(parents), parents)


def to_levels(text: str) -> str:
    """Levels from 1, which no parent array can be mistaken for."""
    levels = [1]
    for parent in unit_parents(text)[1:]:
        levels.append(levels[parent] + 1)
    return " ".join(map(str, levels))


def _speller(width: int) -> Speller:
    from treespecies.formats.blockwise.numbered import counting_from_one

    return counting_from_one(width, lambda nodes: nodes.levels, root="1")


FORMAT = Format(
    "levels",
    (),
    Holds.ROOTS | Holds.ORDER,
    evidence,
    read,
    chunks.numbering_writer(to_levels, _speller),
    generator_note="read as level sequences, since as parent arrays the lines would repeat trees",
)
