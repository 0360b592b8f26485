"""CSV or TSV with the trees in the column "newick". Ours has S and P too."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile
from typing import NamedTuple

from treespecies.errors import ParseError
from treespecies.formats import tables
from treespecies.formats.building import Builder
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.rows import Row
from treespecies.formats.text import names
from treespecies.formats.text.lines import TITLE_ROWS, Head, Line, is_data, note_title

_TREE = re.compile(r"\(|\[\]|[0-9]+(\[&\w+\])?;")
# A spreadsheet may name its delimiter first, and fills an empty row with delimiters.
_NO_TITLE = re.compile(r"sep=|[,;\s]*$")
_ROW_NAME = re.compile(r"""(?:"[^"]*"([,;\t ])|\w+([,\t]))\s*"?[(0-9]""")


class _Header(NamedTuple):
    last_line: int
    delimiter: str
    column: int
    width: int
    first_line: int


def _header(lines: list[Line], place: int) -> _Header | None:
    """The header that starts on this line, if it has a column "newick"."""
    texts = [(number, text.strip(" ")) for number, text in lines[place : place + TITLE_ROWS]]
    if not any("newick" in text.lower() for _, text in texts):
        return None
    first_line, first_text = texts[0]
    # R parts cells by spaces, and then quotes the headings.
    delimiters = ",;\t " if first_text.startswith('"') else ",;\t"
    for delimiter in delimiters:
        unread = iter(texts)
        try:
            _, headings = next(names.records(unread, delimiter, lambda _: False, is_csv=True))
        except ParseError:
            continue
        words = [heading.lower() for heading in headings]
        if "newick" in words:
            # A heading in quotes may span lines, so see how many the record took.
            lines_taken = len(texts) - len(list(unread))
            last_line, _ = texts[lines_taken - 1]
            return _Header(last_line, delimiter, words.index("newick"), len(words), first_line)
    return None


def _find_header(head: Head, rows: int = TITLE_ROWS) -> _Header | None:
    """Look at so many rows. A line that starts with # is the header only if no other is."""
    for _ in head.data(rows):
        pass
    places = [place for place, line in enumerate(head.seen) if is_data(line)][:rows]
    places += [p for p, (_, text) in enumerate(head.seen) if re.match(r"#\w*[,;\t]", text)]
    return next(filter(None, (_header(head.seen, place) for place in places)), None)


def evidence(sample: Sample) -> Evidence:
    """A heading "newick". A text that opens with a bracket or another sign has no title."""
    rows = 1 if sample.first.startswith(("(", "[", "{", "<", ":")) else TITLE_ROWS
    return MARKED if _find_header(sample.head, rows) else NONE


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    if not (header := _find_header(head)):
        if not any(head.data(1)):
            return
        raise ParseError('no header at the top has a column "newick"')
    for line in filter(is_data, head.seen):
        if line[0] < header.first_line and not _NO_TITLE.match(line[1]):
            note_title(line, builder.notes)
            break
    for number, cell in _cells(head, header, builder):
        if cell[0].isalpha() and not (builder.labels == "colors" and cell.endswith(";")):
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        # Each cell is complete, with or without its semicolon.
        text = cell if cell.endswith(";") or cell == "[]" else f"{cell};"
        skeletons = list(builder.newick.read(enumerate(text.split("\n"), number)))
        if not skeletons and cell != "[]":
            raise ParseError(f"line {number}: {cell!r:.40} is not a tree; remove that row")
        yield from builder.row(skeletons, number)


def _cells(head: Head, header: _Header, builder: Builder) -> Iterator[tuple[int, str]]:
    body = Head(dropwhile(lambda line: line[0] <= header.last_line, head))
    delimiter, column, width = header.delimiter, header.column, header.width
    if width == 1 and (named := _ROW_NAME.match(next(body.data(1), ""))):
        delimiter = named[1] or named[2]
    # Whether each row starts with a name that has no heading, as R's write.table has it.
    shift: bool | None = None
    has_trees = False

    def is_comment(text: str) -> bool:
        return not is_data((0, text)) and not _holds_tree(text, delimiter, column, width)

    for number, cells in names.records(body, delimiter, is_comment, is_csv=True):
        # Files that were joined repeat their header.
        if not any(cells) or (len(cells) > column and cells[column].lower() == "newick"):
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
            has_trees = True
            yield number, cell
        else:
            builder.notes.give('a row with nothing in the column "newick" was skipped', number)
    if shift is not None and not has_trees:
        raise ParseError(f'line {header.last_line}: the column "newick" is empty in every row')


def _holds_tree(text: str, delimiter: str, column: int, width: int) -> bool:
    """Whether a line that starts as a comment does is a row, such as #1,"(1,1)3;"."""
    if text.count('"') % 2 and re.match(r"\s*#\S", text):
        return True
    try:
        cells = names.cells(text, delimiter, 0, is_csv=True)
    except ParseError:
        return False
    if (place := column + (len(cells) == width + 1)) not in range(1, len(cells)):
        return False
    return bool(_TREE.match(cells[place]) or (len(cells) >= width and cells[place].isdecimal()))


def _lines(rows: Iterable[Row]) -> Iterator[str]:
    lines = (f'"{text}",{factor},{count}' for text, factor, count in rows)
    return chain([",".join(tables.HEADER)], lines)


FORMAT = Format(
    "csv", (), Holds.AS_NEWICK, evidence, read, tables.table_writer(_lines), colors_from="labels"
)
