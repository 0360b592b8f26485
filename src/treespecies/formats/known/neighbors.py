"""Lists of neighbours, in four layouts.

- An entry a line, as ``0: 1 2`` or ``0 -> 1 2``. nauty's listg ends each with ";", and may wrap it.
- A row a line, as ``0 1 2``: the adjacency list of networkx.
- A dict, as ``{0: [1, 2]}``.
- A list of lists, as ``[[1, 2], [0], [0]]``, in which the place of a list is its node.

An edge may be listed from one end, which is then its tail, or from both.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, takewhile
from typing import Any

from treespecies.errors import Notes, ParseError
from treespecies.formats.building import Builder, graph_of_arcs
from treespecies.formats.evidence import (
    HINTED,
    LIKELY,
    LOOK_AHEAD,
    MARKED,
    NONE,
    POSSIBLE,
    Evidence,
    Sample,
)
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import names, values
from treespecies.formats.text.captions import announced_nodes
from treespecies.formats.text.lines import Head, Line, is_data
from treespecies.formats.text.names import Quoted, Record

_WRAPPED = re.compile(r"[0-9\s]*+;?")
_NUMBERS = re.compile(r"[0-9\s,:;]*+")
# What listg -d puts around the entries, for dreadnaut.
_DREADNAUT = re.compile(r"!.*|\$\$|n=([0-9]{1,9}) \$=[0-9]+ g")
_NETWORKX_HEADER = re.compile(r"# GMT \w{3} \w{3} ")
_EDGE_DATA = {"weight", "length", "distance", "cost", "capacity", "label", "color"}
_SPACE_OR_COMMA = " ,"
_NO_DICT = "not a dict of neighbours such as {0: [1, 2], 1: [0], 2: [0]}"

# A node and its neighbours.
_Row = list[str]


def evidence(sample: Sample) -> Evidence:
    if isinstance(sample.value, dict):
        return _of_dict(sample)
    if isinstance(sample.value, list):
        return _of_places(sample)
    if any(map(_NETWORKX_HEADER.match, sample.comments)):
        return MARKED
    if not sample.first or sample.first.startswith(("(", ":", "<")):
        return NONE
    try:
        link = _first_link(sample.lines)
        return _of_entries(sample, link) if link else _of_rows(sample)
    except ParseError:
        return NONE


def _of_dict(sample: Sample) -> Evidence:
    first = next(iter(sample.value.values()), None)
    if isinstance(first, dict) and re.match(r'\{\s*"', sample.opening):
        # Much JSON is objects in an object.
        return HINTED if any(isinstance(data, dict | list) for data in first.values()) else NONE
    if not isinstance(first, list | tuple | dict):
        return NONE
    lists = (value for value in sample.value.values() if isinstance(value, list | tuple | dict))
    return MARKED if any(map(values.is_word, chain.from_iterable(lists))) else POSSIBLE


def _of_places(sample: Sample) -> Evidence:
    """Every edge is listed from both ends. A tree has a leaf, so most other lists fail at once."""
    if not any(isinstance(row, list) and len(row) == 1 for row in sample.value):
        return NONE
    try:
        line, lists = next(values.values(sample.numbered))
        rows = _rows_by_place(lists, line, None)
    except ParseError:
        return NONE
    return LIKELY if len(rows) > 2 and _is_mutual(rows) else NONE


def _of_entries(sample: Sample, link: str) -> Evidence:
    rows = [row for _, row in _rows(sample.numbered) if isinstance(row, list)]
    if not _is_alike(rows, sample):
        return NONE
    if rows[0][0].isdecimal():
        return LIKELY
    # As in a -> b 3, the number may be a weight.
    is_weighted = link != ":" and all(names.NUMBER.fullmatch(row[-1]) for row in rows)
    return HINTED if is_weighted or len(_unlisted(rows)) == len(rows) else LIKELY


def _of_rows(sample: Sample) -> Evidence:
    """Each node starts one row, and the rows differ in length."""
    records, *later = islice(_graphs(_rows(sample.numbered)), 2)
    rows = [row for _, row in records]
    starts, widths = {row[0] for row in rows}, set(map(len, rows))
    if not _is_alike(rows, sample) or any(title.split()[0] in starts for title in sample.titles):
        return NONE
    if any(len(set(row)) < len(row) for row in rows):
        return NONE
    is_closed = all(map(starts.issuperset, rows))
    weak = HINTED if len(rows) > 1 and (is_closed or len(_unlisted(rows)) < 2) else NONE
    if later or len(widths) == 1:
        return weak
    if not sample.is_whole:
        return POSSIBLE if min(widths) == 1 or max(widths) > 3 else weak
    # Rows that all hold a 0 say less, since 0 also marks a root.
    return weak if not is_closed else POSSIBLE if all("0" in row for row in rows) else LIKELY


def _is_alike(rows: list[_Row], sample: Sample) -> bool:
    """Whether the first row is no title, and no title is a row."""
    words = {name for row in rows for name in row if not name.isdecimal()}
    if any(words.intersection(re.findall(r"[-\w.]+", title)) for title in sample.titles):
        return False
    first, *others = rows
    if others and all(row[0].isdecimal() for row in others):
        return first[0].isdecimal()
    return len(first) == 1 or not others or any(set(first).intersection(row) for row in others)


def _unlisted(rows: list[_Row]) -> list[str]:
    """The nodes that start a row, and are no neighbour in any."""
    listed = {name for row in rows for name in row[1:]}
    return [row[0] for row in rows if row[0] not in listed]


def _is_mutual(rows: list[_Row]) -> bool:
    arcs = {(row[0], neighbor) for row in rows for neighbor in row[1:]}
    return bool(arcs) and all((head, tail) in arcs for tail, head in arcs)


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    graphs: Iterable[tuple[int, list[_Row]]]
    if values.starts(next(head.data(1), "")):
        found = values.values(filter(is_data, head), _NO_DICT)
        graphs = ((line, _rows_of_value(value, line, builder.notes)) for line, value in found)
    else:
        lists_all = any(_NETWORKX_HEADER.match(text) for _, text in head.seen)
        graphs = (_checked(rows, lists_all) for rows in _graphs(_rows(filter(is_data, head))))
    for line, rows in graphs:
        arcs = [(row[0], neighbor) for row in rows for neighbor in row[1:]]
        yield builder.graph(graph_of_arcs(arcs, [row[0] for row in rows]), f"line {line}")


def _announcement(text: str) -> tuple[bool, int | None]:
    """Whether a line stands between graphs, and any number of nodes that it gives."""
    if dreadnaut := _DREADNAUT.fullmatch(text):
        return True, int(dreadnaut[1]) if dreadnaut[1] else None
    nodes = announced_nodes(text)
    return nodes is not None, nodes


def _first_link(texts: Iterable[str]) -> str:
    listed = (text for text in map(names.without_remark, texts) if not _announcement(text)[0])
    return names.linked(next(listed, ""))[1]


def _row(parts: tuple[str, str, str], separator: str, line: int) -> _Row:
    """The names of a line, from the parts that `names.linked` gives."""
    node, link, rest = parts
    if link and rest[:1] + rest[-1:] in ("()", "[]", "{}"):
        rest = rest[1:-1]
    row = names.cells(node, names.LINKS_ALONE, line) if link else []
    if " " in separator:
        return row + names.cells(rest, separator, line)
    for cell in names.cells(rest, separator, line):
        if isinstance(cell, Quoted):
            row.append(cell)
        else:
            row += cell.split() if re.fullmatch(r"[0-9 ]*", cell) else [cell]
    return row


def _separator(texts: list[str], has_links: bool) -> str:
    separator = names.separator_of(texts, quorum=0)
    if separator == "\t" and not any(re.search(r"^[^,\t]*+[,\t][^\t]*+\t", text) for text in texts):
        separator += ","  # The tab only sets the node apart from its neighbours.
    if separator in (" ", ";", names.LINKS_ALONE):
        return separator
    # As in "a b,c" above "b a", the rows may meet only if spaces part names too.
    parts = [names.linked(text) if has_links else ("", "", text) for text in texts[:LOOK_AHEAD]]
    rows, split = (
        list(filter(None, (_row(each, marks, 1) for each in parts)))
        for marks in (separator, _SPACE_OR_COMMA)
    )
    met = {row[0] for row in rows}.difference(_unlisted(rows))
    is_split = len(_unlisted(split)) < 2 <= len(_unlisted(rows)) and " " not in "".join(met)
    return _SPACE_OR_COMMA if is_split else separator


def _rows(lines: Iterable[Line]) -> Iterator[tuple[int, _Row | int]]:
    """Yield each row, and each number of nodes that announces a graph. A row may still grow."""
    texts = ((line, raw, names.without_remark(raw)) for line, raw in lines)
    ahead = list(islice(texts, LOOK_AHEAD))
    has_links, separator = bool(_first_link(text for *_, text in ahead)), _SPACE_OR_COMMA
    if not all(_NUMBERS.fullmatch(text) or _announcement(text)[0] for *_, text in ahead):
        # The first comma may come late.
        ahead += texts
        separator = _separator([text.rstrip(";,") for *_, text in ahead], has_links)
    open_row: _Row | None = None
    for line, raw, text in chain(ahead, texts):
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


def _graphs(items: Iterable[tuple[int, _Row | int]]) -> Iterator[list[Record]]:
    """A graph starts at a number of nodes, or where a node comes again after a gap."""
    rows: dict[str, Record] = {}
    count: tuple[int, int] | None = None
    last = 0
    for line, item in items:
        if isinstance(item, int) or (item and item[0] in rows and line > last + 1):
            if rows or count:
                yield _counted(list(rows.values()), count)
            rows, count = {}, None
        last = line
        if isinstance(item, int):
            count = line, item
        elif item and rows.setdefault(item[0], (line, item))[1] is not item:
            raise ParseError(f"line {line}: the neighbours of {item[0]!r:.40} are listed twice")
    if rows or count:
        yield _counted(list(rows.values()), count)


def _counted(records: list[Record], count: tuple[int, int] | None) -> list[Record]:
    if count and (nodes := len({name for _, row in records for name in row})) != (count[1] or -1):
        raise ParseError(f"line {count[0]}: {count[1]} nodes are announced, but {nodes} follow")
    return records


def _checked(records: list[Record], lists_all: bool) -> tuple[int, list[_Row]]:
    """Refuse what may be no name, or no row. With `lists_all`, every node must have a row."""
    rows = [row for _, row in records]
    starts = {row[0] for row in rows} if len(rows) > 1 or len(rows[0]) > 1 else set()
    for line, row in records:
        for name in row[1:] if lists_all else ():
            if name not in starts:
                raise ParseError(f"line {line}: {name!r:.40} has no row, as networkx would give it")
        for name in row:
            is_missing = name.lower() in names.NO_NODE and not isinstance(name, Quoted)
            if not names.is_name(name, name in starts) or (is_missing and name not in starts):
                raise names.no_name(name, line)
    # The House of Graphs puts lines such as "Radius: 1" below a graph.
    numbered = list(takewhile(lambda row: row[0].isdecimal(), rows))
    if len(numbered) < len(rows) and _is_mutual(numbered):
        line, row = records[len(numbered)]
        raise ParseError(f"line {line}: {row[0]!r:.40} follows a whole graph; remove such lines")
    return records[0][0], rows


def _rows_of_value(value: Any, line: int, notes: Notes) -> list[_Row]:
    if isinstance(value, list):
        return _rows_by_place(value, line, notes)
    problem = f"line {line}: {_NO_DICT}"
    if not isinstance(value, dict):
        raise ParseError(problem)
    # networkx names the nodes of a grid by tuples.
    has_tuples = any(isinstance(node, tuple) for node in value)
    rows = []
    for node, neighbors in value.items():
        if not isinstance(neighbors, list | tuple | dict):
            raise ParseError(f"{problem}: {node!r:.40} has no list")
        rows.append(row := [node, *neighbors])
        if not all(values.is_word(name) or (has_tuples and type(name) is tuple) for name in row):
            raise ParseError(f"{problem}: the entry of {node!r:.40} holds more than names")
        for neighbor, data in neighbors.items() if isinstance(neighbors, dict) else ():
            if data in ([], (), "None", "null") and not isinstance(data, Quoted):
                continue
            if neighbor not in value and not _is_edge_data(data):
                raise ParseError(f"{problem}: it is nested below {neighbor!r:.40}")
            notes.give("the data of the edges was dropped")
    return rows


def _is_edge_data(data: Any) -> bool:
    if isinstance(data, dict):
        is_flat = all(isinstance(item, str) for item in data.values())
        return is_flat and not _EDGE_DATA.isdisjoint(data)
    return type(data) is str and bool(names.NUMBER.fullmatch(data))


def _rows_by_place(lists: Any, line: int, notes: Notes | None) -> list[_Row]:
    """Places count from 0, or from 1 if some list names the place after the last."""
    if all(isinstance(row, list | tuple) and set(map(type, row)) <= {str} for row in lists):
        listed = set(chain.from_iterable(lists))
        first = int(str(len(lists)) in listed)
        rows = [[str(node), *row] for node, row in enumerate(lists, first)]
        if rows and listed <= {row[0] for row in rows}:
            is_open = listed and not first and "0" not in listed
            if notes and is_open and all(str(n) not in row for n, row in enumerate(lists, 1)):
                notes.give("the lists were taken to be those of the nodes 0, 1, 2, ...", line)
            return rows
    raise ParseError(f"line {line}: not lists of neighbours by place, such as [[1], [0, 2], [1]]")


FORMAT = Format(
    "neighbors", ("neighbours", "adjlist"), Holds.ROOTS | Holds.ALL_FORESTS, evidence, read
)
