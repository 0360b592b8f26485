"""Tables of structures with S and P: aligned text, CSV, JSON lines and LaTeX."""

from __future__ import annotations

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from treespecies import tex
from treespecies.errors import ParseError
from treespecies.formats.graphs import to_node_link
from treespecies.formats.lines import Line
from treespecies.numerals import full_text
from treespecies.structures.access import factors_of
from treespecies.structures.tree import CompositeGraph

_HEADER = ("newick", "S", "P")
_ALIGNED_ROWS = 500
_TITLE_ROWS = 10


def newick_line(structure: CompositeGraph) -> str:
    """A blank line would be skipped on reading, so the empty forest is a pair of brackets."""
    return str(structure) or "[]"


def _row(structure: CompositeGraph) -> tuple[str, str, str]:
    factor, count = factors_of(structure)
    return newick_line(structure), "" if factor is None else full_text(factor), full_text(count)


def aligned(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """Pad the first column on the right and the others on the left. Columns only ever widen."""
    rows, widths = iter(rows), list[int]()
    while batch := list(islice(rows, _ALIGNED_ROWS)):
        longest = [max(map(len, column)) for column in zip(*batch)]
        widths = list(map(max, widths or longest, longest))
        for first, *others in batch:
            yield "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()


def text_table(structures: Iterable[CompositeGraph]) -> Iterator[str]:
    rows = ((text, factor or "-", count) for text, factor, count in map(_row, structures))
    return aligned(chain([_HEADER], rows))


def csv_table(structures: Iterable[CompositeGraph]) -> Iterator[str]:
    yield ",".join(_HEADER)
    for structure in structures:
        yield '"{}",{},{}'.format(*_row(structure))


def json_lines(structures: Iterable[CompositeGraph]) -> Iterator[str]:
    """Node-link JSON with three more keys. S and P are strings, which no JSON reader rounds."""
    for structure in structures:
        _, factor, count = _row(structure)
        summary = {"newick": str(structure), "S": factor or None, "P": count}
        yield json.dumps(summary | to_node_link(structure))


def latex_table(structures: Iterable[CompositeGraph]) -> Iterator[str]:
    yield from ("\\begin{tabular}{lrr}", "Newick & $S$ & $P$ \\\\", "\\hline")
    for structure in structures:
        factor, count = factors_of(structure)
        shown = "--" if factor is None else f"${full_text(factor)}$"
        yield f"\\texttt{{{newick_line(structure)}}} & {shown} & ${tex.number(count)}$ \\\\"
    yield "\\end{tabular}"


def _names(header: str, delimiter: str) -> list[str]:
    return [name.strip('" ').lower() for name in header.split(delimiter)]


def csv_delimiter(header: str) -> str | None:
    """Return the delimiter of a header that has a column "newick"."""
    for delimiter in ",;\t":
        if _HEADER[0] in _names(header, delimiter):
            return delimiter
    return None


def newick_column(lines: Iterator[Line]) -> Iterator[Line]:
    """Yield the cells under the header "newick", which may stand below a title."""
    for _, header in islice(lines, _TITLE_ROWS):
        if delimiter := csv_delimiter(header):
            break
    else:
        raise ParseError('no header at the top has a column "newick"')
    column = _names(header, delimiter).index(_HEADER[0])
    for number, text in lines:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise ParseError(f"line {number}: {error}; use a Newick file") from None
        if len(cells) <= column:
            raise ParseError(f'line {number}: the row ends before the column "newick"')
        cell = cells[column].strip()
        if cell[:1].isalpha():
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        if cell:
            # Each cell is complete, with or without its semicolon.
            yield number, cell if cell.endswith(";") or cell == "[]" else f"{cell};"
