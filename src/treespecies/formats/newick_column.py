"""The trees in the column "newick" of a CSV or TSV file."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import dropwhile
from typing import NamedTuple

from treespecies.errors import ParseError
from treespecies.formats.building import Builder
from treespecies.formats.lines import Head, Line, is_data
from treespecies.formats.records import records
from treespecies.structures.access import Structure

TITLE_ROWS = 10

_TREE = re.compile(r"\(|\[\]|[0-9]+(\[&\w+\])?;")
_ROW_NAME = re.compile(r"""(?:"[^"]*"([,;\t ])|\w+([,\t]))\s*"?[(0-9]""")


class _Header(NamedTuple):
    line: int
    delimiter: str
    column: int
    width: int


def _header(lines: list[Line], place: int) -> _Header | None:
    """The header that starts on this line, if it has a column "newick"."""
    texts = [f"{text.strip(' ')}\n" for _, text in lines[place : place + TITLE_ROWS]]
    # R parts cells by spaces, and then quotes the headings.
    for delimiter in ",;\t" + " " * texts[0].startswith('"'):
        reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
        try:
            names = [name.strip().lower() for name in next(reader)]
            if reader.line_num > 1:
                next(csv.reader(texts, delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            continue
        if "newick" in names:
            last = lines[place + reader.line_num - 1][0]
            return _Header(last, delimiter, names.index("newick"), len(names))
    return None


def find_header(head: Head, rows: int = TITLE_ROWS, commented: bool = True) -> _Header | None:
    """Look at so many rows. A line that starts with # is the header only if no other is."""
    for _ in head.data(rows):
        pass
    places = [place for place, line in enumerate(head.seen) if is_data(line)][:rows]
    if commented:
        places += [p for p, (_, text) in enumerate(head.seen) if re.match(r"#\w*[,;\t]", text)]
    return next(filter(None, (_header(head.seen, place) for place in places)), None)


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    head = Head(iter(lines))
    if not (header := find_header(head)):
        if not any(head.data(1)):
            return
        raise ParseError('no header at the top has a column "newick"; for edges say --from edges')
    for number, cell in _cells(head, header, builder):
        if cell[0].isalpha() and not (builder.labels == "colors" and cell.endswith(";")):
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        # Each cell is complete, with or without its semicolon.
        text = cell if cell.endswith(";") or cell == "[]" else f"{cell};"
        skeletons = list(builder.newick.read(enumerate(text.split("\n"), number)))
        if not skeletons and cell != "[]":
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        yield from builder.row(skeletons)


def _cells(head: Head, header: _Header, builder: Builder) -> Iterator[tuple[int, str]]:
    body = Head(dropwhile(lambda line: line[0] <= header.line, head))
    _, delimiter, column, width = header
    if width == 1 and (named := _ROW_NAME.match(next(body.data(1), ""))):
        delimiter = named[1] or named[2]
    # Whether each row starts with a name that has no heading, as R's write.table has it.
    shift: bool | None = None

    def is_comment(text: str) -> bool:
        return not is_data((0, text)) and not _holds_tree(text, delimiter, column, width)

    for number, cells in records(body, delimiter, is_comment):
        if not any(cells):
            continue
        if shift is None:
            shift = len(cells) == width + 1 and not _TREE.match(cells[column])
            shift = shift and bool(cells[-1] or _TREE.match(cells[column + 1]))
        if len(cells) <= column + shift:
            raise ParseError(f'line {number}: the row ends before the column "newick"')
        cell = cells[column + shift]
        if any(cells[width + shift :]):
            if not _TREE.match(cell) or cell.count("(") > cell.count(")"):
                raise ParseError(
                    f'line {number}: the row has more cells than the header; put "quotes" around '
                    f"a cell that holds {delimiter!r}"
                )
            builder.notes.give("the cells past the last heading were dropped", number)
        if cell:
            yield number, cell
        else:
            builder.notes.give('a row with nothing in the column "newick" was skipped', number)


def _holds_tree(text: str, delimiter: str, column: int, width: int) -> bool:
    """Whether a line that starts as a comment does is a row, such as #1,"(1,1)3;"."""
    if text.count('"') % 2 and re.match(r"\s*#\S", text):
        return True
    cells = next(csv.reader([text[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
    if (place := column + (len(cells) == width + 1)) not in range(1, len(cells)):
        return False
    return bool(_TREE.match(cells[place]) or (len(cells) >= width and cells[place].isdecimal()))
