"""One graph with an edge on each line, as networkx, pandas, R and people write it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from treespecies.errors import Notes, ParseError
from treespecies.formats.building import Builder, ListedGraph, graph_of
from treespecies.formats.evidence import FITS, HINTED, LIKELY, LOOK_AHEAD, MARKED, Evidence
from treespecies.formats.text import names
from treespecies.formats.text.lines import TITLE_ROWS, Head, Line, is_data, note_title
from treespecies.formats.text.names import NUMBER, Record

DATA_DROPPED = "the first two columns are the ends of an edge; the others were dropped"
_PARENT_WITHOUT_ROW = "this parent has no row, and was read as a node; the root's cell stays empty"

_HEADERS = (
    *(("source", "target"), ("from", "to"), ("tail", "head"), ("src", "dst"), ("start", "end")),
    *(("node1", "node2"), ("v1", "v2"), ("u", "v")),
    *product(("parent", "parentid", "parentnode"), ("child", "childid", "childnode")),
    *product(("parent", "parentid", "parentnode"), ("node", "nodeid", "id", "name")),
)
_NO_PARENT = {*names.NO_NODE, "-", "-1"}
_FLOAT = re.compile(r"[0-9]{1,15}\.0|[0-9](?:\.[0-9]+)?[eE]\+(?:0[0-9]|1[0-4])")
_DATA = re.compile(r"[\s,;]\{(?=[^{}:]*+:)")
_PLAIN = re.compile(r"\w++(?: ?-> ?\w)?[\w\s.]*+(?:\{\})?", re.ASCII)
_DASHED = re.compile(r"(\w*[0-9])-([0-9]\w*);?")
_EVIDENT_ROWS = 10


def _separator(texts: Iterable[str]) -> str:
    return names.separator_of(names.without_remark(_short_data(text)) for text in texts)


def _rows(lines: Iterable[Line], separator: str) -> Iterator[Record]:
    """Yield the cells of each row. networkx's dict of edge data is one cell."""
    if separator in "\t;,":
        lines = ((number, _short_data(text)) for number, text in lines)
        for number, cells in names.records(lines, separator, lambda t: _is_remark(t, separator)):
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells
        return
    for number, text in _without_remarks(lines):
        if separator == " " and _PLAIN.fullmatch(text):
            yield number, text.replace("->", " ").split()  # for speed
            continue
        text = names.without_remark(_short_data(text)).rstrip(";")
        # A list after an arrow must not pass for one name.
        marks = f"{separator},\t" if (ends := _typed_edge(text)) else separator
        if cells := names.cells(separator.join(ends) or text, marks, number):
            yield number, cells


def _typed_edge(text: str) -> tuple[str, ...]:
    """What stands before and after the arrow in a -> b, or the dash in 0-1."""
    if dashed := _DASHED.fullmatch(text):
        return dashed.groups()
    tail, link, rest = names.linked(text)
    return (tail, rest) if link not in ("", ":") and rest else ()


def _without_remarks(lines: Iterable[Line]) -> Iterator[Line]:
    """Among spaces, only the other rows can show that one such as "#1 #2" is an edge."""
    remarks: dict[str, int] = {}
    ends: set[str] = set()
    for line in lines:
        if is_data(line):
            if "#" in line[1]:
                ends.update(line[1].split()[1:2])
            yield line
        elif len(words := line[1].split()) > 1 and words[0] != "#":
            remarks[words[0]] = line[0]
    for name in remarks:
        if name in ends:
            raise ParseError(
                f'line {remarks[name]}: a comment or an edge? Put "quotes" around {name!r:.40}'
            )


def _short_data(text: str) -> str:
    """Empty networkx's dict of edge data, whose commas and spaces would part cells."""
    if text.rstrip().endswith("}") and (data := _DATA.search(text)):
        return f"{text[: data.end()]}...}}"
    return text


def _is_remark(text: str, separator: str) -> bool:
    """A row such as #1,#2 is an edge."""
    return not is_data((0, text)) and not re.match(rf"\s*#\S+?{separator}", text)


def named_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """The places of the two ends of an edge, if these are headings that name them."""
    words = [re.sub(r"[ _#]", "", cell.lower()) for cell in cells]
    # In "Trees from 3 to 5" these words are no headings.
    if re.search(r" from [0-9]+ to [0-9]+ ", f" {' '.join(words)} "):
        return None
    for tail, head in _HEADERS:
        if tail in words and head in words:
            return words.index(tail), words.index(head)
    return None


def _has_row_names(header: Sequence[str]) -> bool:
    """pandas and R leave the heading of their first column empty."""
    return len(header) == 3 and not header[0] and bool(header[1])


def _is_numeric(cells: Sequence[str]) -> bool:
    return all(map(NUMBER.fullmatch, cells[:2]))


def _is_edge(cells: Sequence[str]) -> bool:
    extras = all(cell[:1] == "{" or NUMBER.fullmatch(cell) for cell in cells[2:])
    return len(cells) > 1 and all(cells[:2]) and extras


def _titles(rows: list[list[str]]) -> int:
    """The number of rows above the edges: up to a header that we know, or words above numbers."""
    for place, cells in enumerate(rows[:TITLE_ROWS]):
        if columns := named_columns(cells):
            ends = {cells[column] for column in columns}
            others = [row for row in rows if row != cells]
            if not any(ends.intersection(row) for row in others):
                return place + 1
    if rows and _has_row_names(rows[0]):
        return 1
    words = [place for place, cells in enumerate(rows) if not _is_numeric(cells)]
    above_numbers = words == list(range(len(words))) and len(words) < min(len(rows), TITLE_ROWS)
    return len(words) if above_numbers else 0


def evidence(texts: list[str]) -> Evidence:
    """These first lines show a table of edges: by a header, or by like rows that meet."""
    separator = _separator(texts)
    try:
        rows = [cells for _, cells in _rows(enumerate(texts), separator)]
    except ParseError:
        return FITS
    if len(rows) > 2 and len(rows[0]) == 1 and re.fullmatch(r"[0-9]+ [0-9]+", rows[0][0]):
        del rows[0]  # Counts of nodes and edges keep their space above any other delimiter.
    titles = _titles(rows)
    if titles and named_columns(rows[titles - 1]):
        return LIKELY
    if titles and not _has_row_names(rows[0]):
        return FITS
    if any(t.endswith(";") and t.count(";") == 1 and not _typed_edge(t) for t in texts):
        return FITS
    # The edges may stand below a row that counts the nodes.
    has_counts = rows[:1] == [[str(len(rows)), str(len(rows) - 1)]] and len(rows) > 2
    edges = [cells[titles:] for cells in rows[titles or has_counts :] if len(cells) > 1]
    if not edges or not all(map(_is_edge, edges)) or len(set(map(len, edges))) > 1:
        return FITS
    if separator != " " and 2 * len(edges) < len(rows):
        return FITS
    if all(cell.lstrip("-").isdecimal() for cells in edges for cell in cells):
        # Short rows of whole numbers, of which most differ in their ends.
        ends_of = tuple if len(edges[0]) == 2 else frozenset
        distinct = len({ends_of(cells[:2]) for cells in edges})
        if len(edges[0]) <= 3 and 2 * distinct >= max(len(edges), 3):
            return LIKELY
        return HINTED if len(edges[0]) == 2 else FITS
    if all("".join(cells[:2]).isdecimal() and "." in cells[-1] for cells in edges):
        return MARKED  # A weight shows by its decimal point.
    ends = {_node(cell) for cells in edges for cell in cells[:2]}
    meet = len(ends) < 2 * len(edges) or len(edges) >= _EVIDENT_ROWS or edges[0][-1][0] == "{"
    if not all(map(_shows_a_name, ends)):
        return FITS
    return LIKELY if meet else HINTED if all(map(_typed_edge, texts)) else FITS


def _shows_a_name(cell: str) -> bool:
    is_word = cell[0] not in "([" and any(map(str.isalnum, cell))
    return names.is_name(cell, is_confirmed=is_word)


def graphs(head: Head, builder: Builder) -> Iterator[tuple[str, ListedGraph]]:
    separator = _separator(head.data(LOOK_AHEAD))
    rows = list(_rows(head, separator))
    titles = _titles([cells for _, cells in rows])
    header = rows[titles - 1][1] if titles else []
    columns = named_columns(header) or ((1, 2) if _has_row_names(header) else None)
    above = [(number, re.split(r"[\s,;]+", text.replace('"', ""))) for number, text in head.titles]
    above += rows[:titles]
    # Files that were joined repeat their header.
    body = [row for row in rows[titles:] if not columns or row[1] != header]
    if above and body and not columns:
        _check_titles(above, [cells for _, cells in body])
    if titles > bool(columns):
        note_title((rows[0][0], separator.join(rows[0][1])), builder.notes)
    if not body:
        if titles > 1 or not all(cell.isidentifier() for cell in header if cell):
            raise ParseError(f"line {rows[-1][0]}: no edges follow this header")
        return
    edges: list[tuple[str, str]] = []
    lone: list[str] = []
    notes = builder.notes
    for ends in _under(header, columns, body, notes) if columns else _bare(body, builder):
        if len(ends := [_node(end) for end in ends if end]) == 2:
            edges.append((ends[0], ends[1]))
        else:
            lone += ends
    yield "the edges", graph_of(edges, lone)


def _check_titles(titles: list[Record], rows: list[list[str]]) -> None:
    """Refuse titles that may be edges, or headings that put the edges in other columns."""
    ends = {cell for cells in rows for cell in cells[:2]}
    words = {end for end in ends if not NUMBER.fullmatch(end)}
    # A line such as "Total: 2" is plainly no edge.
    doubtful = [cells for _, cells in titles if not cells[0].endswith(":")]
    if any(ends.intersection(cells[:2]) or words.intersection(cells) for cells in doubtful):
        raise ParseError(
            f"line {titles[0][0]}: a title or an edge? Remove it, or put a header above it "
            "that names the columns source and target"
        )
    later = {cell for cells in rows for cell in cells[1:3]}
    counted = rows[0][0] in ("0", "1") and all(
        cells[0] == str(number) for number, cells in enumerate(rows, int(rows[0][0]))
    )
    if counted and len(later) == len(rows) + 1 > 2 and all(map(str.isalnum, later)):
        raise ParseError(
            f"line {titles[-1][0]}: the first column may hold nodes or the numbers of the rows; "
            "head the columns of the two ends source and target"
        )


def _node(name: str) -> str:
    """pandas and numpy may write whole numbers as 1.0 or 1.000e+00."""
    return str(int(float(name))) if _FLOAT.fullmatch(name) and float(name) % 1 == 0 else name


def _under(
    header: list[str], columns: tuple[int, int], rows: list[Record], notes: Notes
) -> Iterator[list[str]]:
    # R leaves out the heading of its row names.
    shift = all(len(cells) == len(header) + 1 for _, cells in rows)
    has_parents = header[columns[0]].lower().startswith("parent")
    if "size" in map(str.lower, header):
        notes.give("an edge list holds no sizes: the column size was dropped")
    edges = []
    for number, cells in rows:
        if len(cells) > len(header) + shift:
            raise ParseError(f"line {number}: the row has more cells than the header")
        cells += [""] * len(header)
        edges.append(ends := [cells[column + shift] for column in columns])
        if not has_parents and bool(ends[0]) != bool(ends[1]):
            raise ParseError(f"line {number}: an edge needs two ends")
    listed = {_node(head) for _, head in edges}
    # Where each row is a node, the root has a row too.
    by_nodes = has_parents and not header[columns[1]].lower().startswith("child")
    for (number, _), (tail, head) in zip(rows, edges):
        if has_parents and tail and (parent := _node(tail)) not in listed:
            if parent.lower().removesuffix(".0") in _NO_PARENT:
                tail = ""
            elif by_nodes:
                notes.give(_PARENT_WITHOUT_ROW, number)
        yield [tail, head]


def _without_counts(rows: list[Record], builder: Builder) -> list[Record]:
    """Skip the number of nodes, or those of nodes and edges, above the edges."""
    (number, first), below = rows[0], rows[1:]
    if not below or not first[0].isdecimal() or first[1:] not in ([], [str(len(below))]):
        return rows
    ends = {cell for _, cells in below for cell in cells[:2]}
    fits_tree = first[0] == str(len(rows))
    if fits_tree and len(first) == 1:
        builder.notes.give("the number of nodes above the edges was skipped", number)
    elif fits_tree and len(ends) == len(rows) and ends.issuperset(first):
        # As an edge it would close a cycle.
        builder.notes.give("the numbers of nodes and edges were skipped", number)
    elif fits_tree:
        raise ParseError(
            f"line {number}: the numbers of nodes and edges, or an edge? Remove the line if it "
            "counts them, or else put the header source target above it"
        )
    else:
        if builder.wants_forests and float(first[0]) >= len(ends):
            builder.notes.give("this was read into the forest; remove it if it counts", number)
        return rows
    return below


def _note_doubtful_nodes(rows: list[Record], notes: Notes) -> None:
    number, first = rows[0]
    below = {cell for _, cells in rows[1:] for cell in cells[:2]}
    if len(rows) > 2 and len(first) > 1 and not _is_numeric(first) and below.isdisjoint(first[:2]):
        notes.give("this was read as an edge; a header names the columns source and target", number)
    for name in sorted(name for name in below.union(first[:2]) if name.lower() in _NO_PARENT):
        notes.give(f"{name} was read as a node; if it marks the root, add the header id,parent")


def _bare(rows: list[Record], builder: Builder) -> Iterator[list[str]]:
    rows = _without_counts(rows, builder)
    _note_doubtful_nodes(rows, builder.notes)
    width = max(len(cells) for _, cells in rows)
    for number, cells in rows:
        if not (_is_edge(cells) and len(cells) == width) and not (len(cells) == 1 and width <= 2):
            raise ParseError(
                f"line {number}: not an edge like the others, with two nodes and then any weights; "
                "name the columns in a header, as source,target"
            )
        for end in cells[:2]:
            if not (end.isalnum() or names.is_name(end, is_confirmed=len(rows) > 1)):
                raise names.no_name(end, number)
        if width > 2 and cells[2:] != ["{}"]:
            builder.notes.give(DATA_DROPPED)
        yield cells[:2]
