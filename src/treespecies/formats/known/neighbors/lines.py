"""Lists of neighbours with a line for each node."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, filterfalse, islice, takewhile
from operator import itemgetter

from treespecies.errors import ParseError
from treespecies.formats.evidence import LOOK_AHEAD
from treespecies.formats.text import names
from treespecies.formats.text.captions import announced_nodes
from treespecies.formats.text.lines import Line
from treespecies.formats.text.names import Quoted, Record

_WRAPPED = re.compile(r"[0-9\s]*+;?")
_NUMBERS = re.compile(r"[0-9\s,:]*+;?")
# What listg -d puts around the entries, for dreadnaut.
_DREADNAUT = re.compile(r"!.*|\$\$|n=([0-9]{1,9}) \$=[0-9]+ g")
_PLAIN_ROW = re.compile(r"[\w ]++", re.ASCII)
_PLAIN_ENTRY = re.compile(r" *+\w++ ?:[\w ]*+", re.ASCII)
_MARK = re.compile(r"[\t,;].")
_SPACE_OR_COMMA = " ,"

# A node and its neighbours.
Row = list[str]


def is_closed(rows: list[Row]) -> bool:
    """Whether each node has one row."""
    starts = {row[0] for row in rows}
    return len(starts) == len(rows) and all(map(starts.issuperset, rows))


def is_mutual(rows: list[Row]) -> bool:
    arcs = {(row[0], neighbor) for row in rows for neighbor in row[1:]}
    return bool(arcs) and all((head, tail) in arcs for tail, head in arcs)


def _announcement(text: str) -> tuple[bool, int | None]:
    """Whether a line stands between graphs, and any number of nodes that it gives."""
    if dreadnaut := _DREADNAUT.fullmatch(text):
        return True, int(dreadnaut[1]) if dreadnaut[1] else None
    nodes = announced_nodes(text)
    return nodes is not None, nodes


def first_link(texts: Iterable[str]) -> str:
    listed = (text for text in map(names.without_remark, texts) if not _announcement(text)[0])
    return names.linked(next(listed, ""))[1]


def _row(parts: tuple[str, str, str], separator: str, line: int) -> Row:
    """The names of a line, from the parts that `names.linked` gives."""
    node, link, rest = parts
    if link and rest[:1] + rest[-1:] in ("()", "[]", "{}"):
        rest = rest[1:-1]
    row = [node] if node.isdigit() else names.cells(node, names.LINKS_ALONE, line) if link else []
    if " " in separator:
        return row + names.cells(rest, separator, line)
    for cell in names.cells(rest, separator, line):
        if isinstance(cell, Quoted) or (cell and not cell.replace(" ", "").isdigit()):
            row.append(cell)
        else:
            row += cell.split()
    return row


def _separator(texts: list[str], has_links: bool) -> str:
    separator = names.separator_of(texts, quorum=0)
    if separator == "\t" and not any(re.search(r"^[^,\t]*+[,\t][^\t]*+\t", text) for text in texts):
        separator += ","  # The tab only sets the node apart from its neighbours.
    if separator in (" ", ";", names.LINKS_ALONE):
        return separator
    # As in "a b,c" above "b" and "c", the rows of the nodes may show that spaces part names too.
    parts = [names.linked(text) if has_links else ("", "", text) for text in texts]
    for marks in (separator, _SPACE_OR_COMMA):
        rows = list(filter(None, (_row(each, marks, 1) for each in parts)))
        edges = {frozenset((row[0], name)) for row in rows for name in row[1:]}
        if is_closed(rows) and len(edges) == len(rows) - 1:
            return marks
    return separator


def rows_of(lines: Iterable[Line]) -> Iterator[tuple[int, Row | int]]:
    """Yield each row, and each number of nodes that announces a graph. A row may still grow."""
    lines = iter(lines)
    ahead = list(islice(lines, LOOK_AHEAD))
    texts = [names.without_remark(raw) for _, raw in ahead]
    has_links, separator = bool(first_link(texts)), _SPACE_OR_COMMA
    if not all(_NUMBERS.fullmatch(text) or _announcement(text)[0] for text in texts):
        # The first comma may come late.
        ahead += lines
        later = (raw for _, raw in ahead[LOOK_AHEAD:] if _MARK.search(raw))
        texts += map(names.without_remark, islice(later, LOOK_AHEAD))
        separator = _separator([text.rstrip(";,") for text in texts], has_links)
    open_row: Row | None = None
    plain = _PLAIN_ENTRY if has_links else _PLAIN_ROW
    for line, raw in chain(ahead, lines):
        if " " in separator and plain.fullmatch(raw):
            yield line, (open_row := raw.replace(":", " ").split())  # for speed
            continue
        text = names.without_remark(raw)
        if not has_links:
            yield line, _row(("", "", text.rstrip(";")), separator, line)
        elif (parts := names.linked(text.rstrip(";,")))[1] and text[0] != "!":
            yield line, (open_row := _row(parts, separator, line))
        elif open_row and _WRAPPED.fullmatch(text) and (raw.startswith(" ") or text.endswith(";")):
            open_row += text.rstrip(";").split()
        elif not (announcement := _announcement(text))[0]:
            raise ParseError(f"line {line}: {text!r:.40} is not a list of neighbours like 0: 1 2")
        elif announcement[1] is not None:
            yield line, announcement[1]
        if text.endswith(";"):
            open_row = None


def graphs_of(items: Iterable[tuple[int, Row | int]]) -> Iterator[tuple[int, list[Record]]]:
    """A graph starts at a number of nodes, or where a node comes again after a gap."""
    rows: dict[str, Record] = {}
    start = last = 0
    nodes = None
    for line, item in items:
        if isinstance(item, int) or (item and item[0] in rows and line > last + 1):
            if start:
                yield start, _counted(list(rows.values()), nodes, start)
            rows, start, nodes = {}, 0, None
        start, last = start or line, line
        if isinstance(item, int):
            nodes = item
        elif item and rows.setdefault(item[0], (line, item))[1] is not item:
            raise ParseError(f"line {line}: the neighbours of {item[0]!r:.40} are listed twice")
    if start:
        yield start, _counted(list(rows.values()), nodes, start)


def _counted(records: list[Record], announced: int | None, line: int) -> list[Record]:
    if announced is not None:
        nodes = len({name for _, row in records for name in row})
        if nodes != announced:
            raise ParseError(f"line {line}: {announced} nodes are announced, but {nodes} follow")
    return records


def checked(records: list[Record], lists_all: bool) -> list[Row]:
    """Refuse what may be no name, or no row. With `lists_all`, every node must have a row."""
    rows = [row for _, row in records]
    # To start a row confirms a name, unless that name is all the text.
    starts = {row[0] for row in rows} if lists_all or sum(map(len, rows)) > 1 else set()
    unstarted = filterfalse(starts.__contains__, chain.from_iterable(rows))
    strays = {name for name in unstarted if lists_all or name.lower() in names.NO_NODE}
    strays.update(filterfalse(str.isalnum, chain.from_iterable(rows)))
    for line, row in records if strays else ():
        for name in filter(strays.__contains__, row):
            is_missing = name.lower() in names.NO_NODE and not isinstance(name, Quoted)
            if not names.is_name(name, name in starts) or (is_missing and name not in starts):
                raise names.no_name(name, line)
            if lists_all and name not in starts:
                raise ParseError(f"line {line}: {name!r:.40} has no row, as networkx would give it")
    # The House of Graphs puts lines such as "Radius: 1" below a graph.
    numbered = len(list(takewhile(str.isdecimal, map(itemgetter(0), rows))))
    if numbered < len(rows) and is_mutual(rows[:numbered]):
        line, row = records[numbered]
        raise ParseError(f"line {line}: {row[0]!r:.40} follows a whole graph; remove such lines")
    return rows
