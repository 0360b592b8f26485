"""CSV or TSV with the trees in a column "newick", "smiles" or "term". Ours has S and P too."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from treespecies.errors import ParseError
from treespecies.formats import tables
from treespecies.formats.building import Builder
from treespecies.formats.evidence import LIKELY, MARKED, NONE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.known import smiles, term
from treespecies.formats.known.edges.table import named_columns
from treespecies.formats.record import Format, Holds
from treespecies.formats.rows import Row
from treespecies.formats.text import columns
from treespecies.formats.text.lines import TITLE_ROWS, Head, Line

_NEWICK = columns.Column(
    "newick", ("newick",), re.compile(r"\(|\[\]|[0-9]+(\[&\w+\])?;").match, may_name_a_node=False
)
# If a table has several of these, the first is read.
_COLUMNS = _NEWICK, smiles.COLUMN, term.COLUMN


def _header(head: Head, rows: int = TITLE_ROWS) -> columns.Header | None:
    return next(filter(None, (columns.find_header(head, each, rows) for each in _COLUMNS)), None)


def evidence(sample: Sample) -> Evidence:
    """A heading of ours. A text that opens with a bracket or another sign has no title."""
    rows = 1 if sample.first.startswith(("(", "[", "{", "<", ":")) else TITLE_ROWS
    if not (header := _header(sample.head, rows)):
        return NONE
    if header.column is _NEWICK or term.is_our_header(header):
        return MARKED
    # A table of edges may have such a column too, or a node of that name.
    if named_columns(header.headings):
        return NONE
    cells = header.first_cells(sample.head)
    if header.column is smiles.COLUMN:
        return MARKED if any(map(smiles.COLUMN.is_tree, cells)) or not cells else NONE
    return LIKELY if any(map(term.COLUMN.is_tree, cells)) else NONE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    if not (header := _header(head)):
        if not any(head.data(1)):
            return
        raise ParseError('no header at the top has a column "newick", "smiles" or "term"')
    if header.column is smiles.COLUMN:
        smiles.FORMAT.check_kind(builder)
        yield from smiles.read_table(head, header, builder)
    elif header.column is term.COLUMN:
        yield from term.read_table(head, header, builder)
    else:
        FORMAT._replace(reads_too=Holds(0)).check_kind(builder)
        yield from _of_newick(columns.cells_below(head, header, builder.notes), builder)


def _of_newick(cells: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    for number, cell in cells:
        if cell[0].isalpha() and not (builder.labels == "colors" and cell.endswith(";")):
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        # Each cell is complete, with or without its semicolon.
        text = cell if cell.endswith(";") or cell == "[]" else f"{cell};"
        skeletons = list(builder.newick.read(enumerate(text.split("\n"), number)))
        if not skeletons and cell != "[]":
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        yield from builder.row(skeletons, number)


def _lines(rows: Iterable[Row]) -> Iterator[str]:
    lines = (f'"{text}",{factor},{count}' for text, factor, count in rows)
    return chain([",".join(tables.HEADER)], lines)


FORMAT = Format(
    "csv",
    (),
    Holds.AS_NEWICK,
    evidence,
    read,
    tables.table_writer(_lines),
    colors_from="labels",
    reads_too=Holds.GROUPINGS,
)
