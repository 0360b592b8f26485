"""One graph with an edge on each line, as networkx, pandas, R and people write it."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, ListedGraph
from treespecies.formats.lines import Head, is_data
from treespecies.formats.records import Record, records
from treespecies.structures.attributes import NO_ATTRIBUTES

DATA_DROPPED = "the first two columns are the ends of an edge; the others were dropped"

_HEADERS = (
    *(("source", "target"), ("from", "to"), ("tail", "head"), ("src", "dst"), ("start", "end")),
    *(("node1", "node2"), ("v1", "v2"), ("u", "v")),
    *(("parent", child) for child in ("child", "node", "id", "name")),
)
_ARROWS = {"-", "--", "->", "-->", "<->", "\u2192"}
_NO_PARENT = {"na", "nan", "none", "null", "-1"}
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_FLOAT = re.compile(r"[0-9]{1,15}\.0|[0-9](?:\.[0-9]+)?[eE]\+(?:0[0-9]|1[0-4])")
_DATA = re.compile(r"[\s,;]\{")
_REMARK = re.compile(r"\s#(\s.*)?$")
_TITLE_ROWS = 10
_EVIDENT_ROWS = 10


def graph_of(edges: list[tuple[Any, Any]], lone: Iterable[Any] = ()) -> ListedGraph:
    nodes = chain(chain.from_iterable(edges), lone)
    return ListedGraph(dict.fromkeys(nodes, NO_ATTRIBUTES), edges, True)


def _delimiter(rows: list[str]) -> str:
    """The mark that most rows have outside quotes, or a space."""
    bare = [re.sub(r'"[^"]*"', "", _short_data(row).rstrip(";")) for row in rows]
    return next((d for d in "\t,;" if 2 * sum(d in row for row in bare) > len(bare)), " ")


def _rows(lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Record]:
    """Yield the cells of each row. networkx's dict of edge data is one cell."""
    if delimiter != " ":
        lines = ((number, _short_data(text)) for number, text in lines)
        for number, cells in records(lines, delimiter, lambda text: _is_remark(text, delimiter)):
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells
        return
    for number, text in filter(is_data, lines):
        text = _short_data(text)
        text = _REMARK.sub("", text) if "#" in text else text
        try:
            cells = shlex.split(text) if '"' in text else text.split()
        except ValueError:
            raise ParseError(f"line {number}: a quote has no partner") from None
        if len(cells) > 2 and cells[1] in _ARROWS:
            del cells[1]
        yield number, cells


def _short_data(text: str) -> str:
    """Empty networkx's dict of edge data, whose commas and spaces would part cells."""
    if text.rstrip().endswith("}") and (data := _DATA.search(text)):
        return text[: data.end()] + ("}" if text[data.end() :].strip() == "}" else "data}")
    return text


def _is_remark(text: str, delimiter: str) -> bool:
    """A row such as #1,#2 is an edge."""
    return not is_data((0, text)) and not re.match(rf"\s*#\S+?{delimiter}", text)


def _named_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    names = [re.sub(r"[ _#]", "", cell.lower()) for cell in cells]
    for tail, head in _HEADERS:
        if tail in names and head in names:
            return names.index(tail), names.index(head)
    return None


def _is_numeric(cells: Sequence[str]) -> bool:
    return all(map(_NUMBER.fullmatch, cells[:2]))


def _is_edge(cells: Sequence[str]) -> bool:
    extras = all(cell[:1] == "{" or _NUMBER.fullmatch(cell) for cell in cells[2:])
    return len(cells) > 1 and all(cells[:2]) and extras


def _titles(rows: list[list[str]]) -> int:
    """The number of rows above the edges: up to a header that we know, or words above numbers."""
    for place, cells in enumerate(rows[:_TITLE_ROWS]):
        if columns := _named_columns(cells):
            ends = {cells[column] for column in columns}
            if not any(ends.intersection(row) for row in rows[:place] + rows[place + 1 :]):
                return place + 1
    words = [place for place, cells in enumerate(rows) if not _is_numeric(cells)]
    above_numbers = words == list(range(len(words))) and len(words) < min(len(rows), _TITLE_ROWS)
    return len(words) if above_numbers else 0


def is_evident(texts: list[str]) -> bool:
    """Whether these first lines show an edge list: by a header, or by edges that meet."""
    try:
        rows = [cells for _, cells in _rows(enumerate(texts), _delimiter(texts))]
    except ParseError:
        return False
    titles = _titles(rows)
    if titles and _named_columns(rows[titles - 1]):
        return True
    rows = [cells for cells in rows[titles:] if len(cells) > 1]
    if not rows or not all(map(_is_edge, rows)) or len(set(map(len, rows))) > 1:
        return False
    if any(text.endswith(";") and text.count(";") == 1 for text in texts):
        return False
    ends = {_node(cell) for cells in rows for cell in cells[:2]}
    if any(
        end[0] in "([" or not any(map(str.isalnum, end)) or (end.count("(") != end.count(")"))
        for end in ends
    ):
        return False
    return len(ends) < 2 * len(rows) or len(rows) >= _EVIDENT_ROWS or rows[0][-1][0] == "{"


def graphs(head: Head, builder: Builder) -> Iterator[tuple[str, ListedGraph]]:
    rows = list(_rows(head, _delimiter(list(head.data(200)))))
    titles = _titles([cells for _, cells in rows])
    header = rows[titles - 1][1] if titles else []
    columns = _named_columns(header)
    if titles and not columns:
        below = {cell for _, cells in rows[titles:] for cell in cells[:2]}
        if any(below.intersection(cells[:2]) for _, cells in rows[:titles]):
            raise ParseError(
                f"line {rows[0][0]}: a title or an edge? Remove it, or put a header above it "
                "that names the columns source and target"
            )
    if titles > bool(columns):
        builder.notes.give("the text above the edges was skipped", rows[0][0])
    if not (rows := rows[titles:]):
        return
    edges: list[tuple[str, str]] = []
    lone: list[str] = []
    for ends in _under(header, columns, rows) if columns else _bare(rows, builder):
        if len(ends := [_node(end) for end in ends if end]) == 2:
            edges.append((ends[0], ends[1]))
        else:
            lone += ends
    yield "the edges", graph_of(edges, lone)


def _node(name: str) -> str:
    """pandas and numpy may write whole numbers as 1.0 or 1.000e+00."""
    return str(int(float(name))) if _FLOAT.fullmatch(name) and float(name) % 1 == 0 else name


def _under(header: list[str], columns: tuple[int, int], rows: list[Record]) -> Iterator[list[str]]:
    # R leaves out the heading of its row names.
    shift = all(len(cells) == len(header) + 1 for _, cells in rows)
    has_parents = header[columns[0]].lower() == "parent"
    for number, cells in rows:
        if len(cells) > len(header) + shift:
            raise ParseError(f"line {number}: the row has more cells than the header")
        cells += [""] * len(header)
        tail, head = (cells[column + shift] for column in columns)
        if not has_parents and bool(tail) != bool(head):
            raise ParseError(f"line {number}: an edge needs two ends")
        yield ["" if has_parents and tail.lower() in _NO_PARENT else tail, head]


def _bare(rows: list[Record], builder: Builder) -> Iterator[list[str]]:
    (number, first), count = rows[0], str(len(rows) - 1)
    if first == [str(len(rows))] and len(rows) > 1:
        builder.notes.give("the number of nodes above the edges was skipped", number)
        rows = rows[1:]
    elif first == [str(len(rows)), count]:
        # Both counts, or an edge to a further leaf? Counts are meant if that makes no tree.
        if any(first[0] in cells[:2] for _, cells in rows[1:]) and len(
            {cell for _, cells in rows for cell in cells[:2]}
        ) == len(rows):
            builder.notes.give("the numbers of nodes and edges were skipped", number)
            rows = rows[1:]
        elif len(rows) > 1:
            builder.notes.give("this was read as an edge; if it is two counts, remove it", number)
    width = max(len(cells) for _, cells in rows)
    for number, cells in rows:
        if not (_is_edge(cells) and len(cells) == width) and not (len(cells) == 1 and width <= 2):
            raise ParseError(
                f"line {number}: not an edge like the others, with two nodes and then any weights; "
                "name the columns in a header, as source,target"
            )
        if width > 2 and cells[2:] != ["{}"]:
            builder.notes.give(DATA_DROPPED)
        yield cells[:2]
