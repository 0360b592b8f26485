"""Find the column of a CSV or TSV table that holds the trees, and yield its cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import dropwhile, islice
from typing import NamedTuple

from treespecies.errors import HeldNotes, Notes, ParseError
from treespecies.formats.text import names
from treespecies.formats.text.lines import TITLE_ROWS, Head, Line, is_data, note_title

# A spreadsheet may name its delimiter first, and fills an empty row with delimiters.
_NO_TITLE = re.compile(r"sep=|[,;\s]*$")
_ROW_NAME = re.compile(r"""(?:"[^"]*"([,;\t ])|\w+([,\t]))\s*"?([^\s"].*?)"?$""")


class Column(NamedTuple):
    """A sort of column, such as one of Newick."""

    name: str
    """All its headings contain this, in small letters."""
    headings: tuple[str, ...]
    """Patterns for its headings. If a table has several, the first of them is read."""
    is_tree: Callable[[str], object]
    """Whether a cell looks as those of the column do."""
    is_unmistakable: bool = True
    """Whether other cells never look so. The N of N,N-dimethylurea looks like a SMILES."""
    may_name_a_node: bool = True
    """Whether a heading is such a common word that a row of another format may have it."""
    mended: Callable[[list[str], Header], list[str]] | None = None
    """Cuts a row anew, if the files that have this column are often no strict CSV."""

    def place_among(self, cells: list[str]) -> int | None:
        words = [cell.lower() for cell in cells]
        matches = (p for h in self.headings for p, w in enumerate(words) if re.fullmatch(h, w))
        return next(matches, None)


class Header(NamedTuple):
    column: Column
    place: int
    """That of the column among the headings."""
    headings: list[str]
    delimiter: str
    first_line: int
    last_line: int

    def titles(self, head: Head) -> list[Line]:
        """The lines of text above it."""
        above = (line for line in head.seen if line[0] < self.first_line)
        return [line for line in above if is_data(line) and not _NO_TITLE.match(line[1])]

    def is_plausible(self, head: Head) -> bool:
        """Whether it is no piece of a tree, no edge below others, and no tree with a name."""
        if any(cell.count("(") != cell.count(")") for cell in self.headings):
            return False
        texts = [line[1] for line in head.seen if line[0] >= self.first_line and is_data(line)]
        # In a list of edges, the names of a line above would recur.
        below = {cell for text in texts for cell in text.split(self.delimiter) if cell}
        if any(below.intersection(text.split(self.delimiter)) for _, text in self.titles(head)):
            return False
        return not all(map(self.column.is_tree, texts[:2]))

    def first_cells(self, head: Head) -> list[str]:
        """Its column in the first rows that `head` has seen, as far as those are valid."""
        found: list[str] = []
        with suppress(ParseError):
            rows = _cells(Head(iter(head.seen.copy())), self, HeldNotes())
            found.extend(cell for _, cell in islice(rows, TITLE_ROWS))
        return found


def _header(lines: list[Line], start: int, column: Column) -> Header | None:
    """The header that starts on this line, if it has the column."""
    texts = [(number, text.strip(" ")) for number, text in lines[start : start + TITLE_ROWS]]
    if not any(column.name in text.lower() for _, text in texts):
        return None
    first_line, first_text = texts[0]
    # R separates cells by spaces, and then quotes the headings.
    delimiters = ",;\t " if first_text.startswith('"') else ",;\t"
    for delimiter in delimiters:
        unread = iter(texts)
        try:
            _, headings = next(names.records(unread, delimiter, lambda _: False, is_csv=True))
        except ParseError:
            continue
        if (place := column.place_among(headings)) is not None:
            # A heading in quotes may span lines, so see how many the record took.
            lines_taken = len(texts) - len(list(unread))
            last_line, _ = texts[lines_taken - 1]
            return Header(column, place, headings, delimiter, first_line, last_line)
    return None


def find_header(head: Head, column: Column, rows: int = TITLE_ROWS) -> Header | None:
    """Look at so many rows. A line that starts with # is the header only if no other is."""
    for _ in head.data(rows):
        pass
    starts = [place for place, line in enumerate(head.seen) if is_data(line)][:rows]
    starts += [p for p, (_, text) in enumerate(head.seen) if re.match(r"#\w*[,;\t]", text)]
    headers = filter(None, (_header(head.seen, start, column) for start in starts))
    return next((h for h in headers if not column.may_name_a_node or h.is_plausible(head)), None)


def cells_below(head: Head, header: Header, notes: Notes) -> Iterator[Line]:
    """Yield each cell of the column that is not empty, after the number of its line."""
    for title in header.titles(head)[:1]:
        note_title(title, notes)
    return _cells(head, header, notes)


def note_other_columns(header: Header, notes: Notes) -> None:
    if len(header.headings) > 1:
        heading = header.headings[header.place]
        message = f'the column with the heading "{heading}" was read, and the others were dropped'
        notes.give(message, header.first_line)


def _cells(head: Head, header: Header, notes: Notes) -> Iterator[Line]:
    body = Head(dropwhile(lambda line: line[0] <= header.last_line, head))
    column, place, width = header.column, header.place, len(header.headings)
    if width == 1:
        header = header._replace(delimiter=_delimiter_of_row_names(header, body))
    # Whether each row starts with a name that has no heading, as R's write.table has it.
    shift: bool | None = None
    has_trees = False

    def is_comment(text: str) -> bool:
        return not is_data((0, text)) and not _holds_tree(text, header)

    lines = body if column.is_unmistakable else _noting_ditto_marks(body, header.delimiter, notes)
    for number, cells in names.records(lines, header.delimiter, is_comment, is_csv=True):
        # Files that were joined repeat their header.
        if not any(cells) or column.place_among(cells[place : place + 1]) is not None:
            continue
        cells = column.mended(cells, header) if column.mended else cells
        if shift is None:
            shift = _starts_with_a_row_name(cells, header)
        if cell := _cell(cells, header, shift, number, notes):
            has_trees = True
            yield number, cell
        else:
            notes.give(f'a row with nothing in the column "{column.name}" was skipped', number)
    if shift is not None and not has_trees:
        raise ParseError(
            f'line {header.last_line}: the column "{column.name}" is empty in every row'
        )


def _noting_ditto_marks(lines: Iterable[Line], delimiter: str, notes: Notes) -> Iterator[Line]:
    """In CSV, two of those make one cell of all the rows between them."""
    for number, text in lines:
        if '"' in text.split(delimiter):
            notes.give('a single " was read as one end of a cell, not as a ditto mark', number)
        yield number, text


def _starts_with_a_row_name(cells: list[str], header: Header) -> bool:
    column, place = header.column, header.place
    if len(cells) != len(header.headings) + 1 or column.is_tree(cells[place]):
        return False
    is_as_r_writes_it = cells[0].isdecimal() or header.delimiter == " "
    if not (column.is_unmistakable or is_as_r_writes_it):
        return False
    return bool(cells[-1] or column.is_tree(cells[place + 1]))


def _delimiter_of_row_names(header: Header, body: Head) -> str:
    """A single heading shows no delimiter, but rows that start with a name do."""
    named = _ROW_NAME.match(first := next(body.data(1), ""))
    if not named or header.column.is_tree(first):
        return header.delimiter
    is_followed_by_a_tree = named[3][0].isdigit() or header.column.is_tree(named[3])
    return (named[1] or named[2]) if is_followed_by_a_tree else header.delimiter


def _cell(cells: list[str], header: Header, shift: bool, number: int, notes: Notes) -> str:
    """A row's cell in the column. Raise if a stray delimiter may have shifted the cells."""
    column, place, width = header.column, header.place + shift, len(header.headings) + shift
    quotes = f'put "quotes" around a cell that holds {header.delimiter!r}'
    if shift and len(cells) == width - 1 and column.is_tree(cells[place - 1]):
        raise ParseError(f"line {number}: the rows above have one cell more; {quotes}")
    if len(cells) <= place:
        raise ParseError(f'line {number}: the row ends before the column "{column.name}"')
    cell = cells[place]
    if any(cells[width:]):
        is_whole = column.is_tree(cell) and cell.count("(") <= cell.count(")")
        if not is_whole or not (column.is_unmistakable or header.place == 0):
            raise ParseError(f"line {number}: the row has more cells than the header; {quotes}")
        notes.give("the cells past the last heading were dropped", number)
    return cell


def _holds_tree(text: str, header: Header) -> bool:
    """Whether a line that starts as a comment does is a row, such as #1,"(1,1)3;"."""
    if text.count('"') % 2 and re.match(r"\s*#\S", text):
        return True
    try:
        cells = names.cells(text, header.delimiter, 0, is_csv=True)
    except ParseError:
        return False
    width = len(header.headings)
    if (place := header.place + (len(cells) == width + 1)) not in range(1, len(cells)):
        return False
    cell = cells[place]
    # A faulty SMILES must not make a comment of its row.
    may_be_faulty = not header.column.is_unmistakable and not text.lstrip().startswith("# ")
    is_full_row = len(cells) >= width and (cell.isdecimal() or may_be_faulty)
    return bool(is_full_row or header.column.is_tree(cell))
