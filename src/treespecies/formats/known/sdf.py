"""MOL files, and SDF files, which hold any number of those. RDKit reads each connection table.

A record has three lines of header, the table from its *counts line* to "M  END", and any fields
of data. "$$$$" ends it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from treespecies.errors import Notes, ParseError
from treespecies.formats import molecules
from treespecies.formats.building import Builder
from treespecies.formats.evidence import FITS, MARKED, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Head, Line, document

_COUNTS_LINE = re.compile(r"\s*+(?:[0-9]++\s++){3,}V[23]000\s*+")
_HEADER_LINES = 3
_DROPPED = "the names of the molecules, and their fields of data, were dropped"


def evidence(sample: Sample) -> Evidence:
    """The version stands at the end of the counts line. The first line is any name."""
    if sample.first.endswith(";") and sample.first.startswith("("):
        return FITS
    lines = sample.head.data(len(sample.titles) + _HEADER_LINES + 1)
    return MARKED if any(map(_COUNTS_LINE.fullmatch, lines)) else FITS


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    from treespecies.chemistry.molecules import read_mol_block

    return molecules.read_records(_mol_blocks(head, builder.notes), read_mol_block, builder)


def _mol_blocks(lines: Iterable[Line], notes: Notes) -> Iterator[Line]:
    """Yield the text of each record without its data, after the number of its first line."""
    block: list[Line] = []
    is_in_data = False
    for number, text in lines:
        if text.strip() == "$$$$":
            yield from _unless_blank(block, notes)
            block, is_in_data = [], False
        elif not is_in_data:
            block.append((number, text))
            is_in_data = text.split() == ["M", "END"]
        elif _COUNTS_LINE.fullmatch(text) or text.split() == ["M", "END"]:
            raise _second_molecule(number)
        elif text.strip():
            notes.give(_DROPPED, number)
    yield from _unless_blank(block, notes)


def _unless_blank(block: list[Line], notes: Notes) -> Iterator[Line]:
    """Yield a record as RDKit takes it, with exactly three lines of header.

    An editor may add or strip blank lines at the top, so the counts line shows where the table is.
    """
    if not any(text.strip() for _, text in block):
        return
    starts = [place for place, (_, text) in enumerate(block) if _COUNTS_LINE.fullmatch(text)]
    if len(starts) > 1:
        raise _second_molecule(block[starts[1]][0])
    # The oldest files name no version.
    start = starts[0] if starts else _HEADER_LINES
    # Above the counts line stand a name, a line about the program, and a comment.
    program_place = start - 2
    for number, text in block[: max(program_place, 0)]:
        if text.strip():
            notes.give(_DROPPED, number)
    # The line about the program says whether the coordinates are those of a drawing.
    program = block[program_place][1] if 0 <= program_place < len(block) else ""
    table = [text for _, text in block[start:]]
    yield block[0][0], document(enumerate(["", program, "", *table, ""], 1))


def _second_molecule(line: int) -> ParseError:
    return ParseError(f"line {line}: another molecule starts here; put a line $$$$ after the last")


FORMAT = Format(
    "sdf",
    ("mol", "sd"),
    Holds.COLORS | Holds.ROOTS | Holds.ALL_FORESTS,
    evidence,
    read,
    colors_from="labels",
    looks_like_words=True,
)
