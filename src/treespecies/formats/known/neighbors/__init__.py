"""Lists of neighbours, in four layouts.

- An entry a line, as ``0: 1 2`` or ``0 -> 1 2``. nauty's listg ends each with ";", and may wrap it.
- A row a line, as ``0 1 2``: the adjacency list of networkx.
- A dict, as ``{0: [1, 2]}``.
- A list of lists, as ``[[1, 2], [0], [0]]``, in which the place of a list is its node.

An edge may be listed from one end, which is then its tail, or from both.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, graph_of_arcs
from treespecies.formats.evidence import (
    FITS,
    HINTED,
    LIKELY,
    MARKED,
    NONE,
    POSSIBLE,
    Evidence,
    Sample,
)
from treespecies.formats.kinds import Structure
from treespecies.formats.known.neighbors import bracketed
from treespecies.formats.known.neighbors.lines import (
    Row,
    checked,
    first_link,
    graphs_of,
    is_closed,
    is_mutual,
    rows_of,
)
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import names, values
from treespecies.formats.text.lines import Head, is_data

_NETWORKX_HEADER = re.compile(r"# GMT \w{3} \w{3} ")


def evidence(sample: Sample) -> Evidence:
    if any(map(_NETWORKX_HEADER.match, sample.comments)):
        return MARKED
    if isinstance(sample.value, dict):
        return _of_dict(sample)
    if isinstance(sample.value, list):
        return _of_places(sample)
    if not sample.first or sample.first.startswith(("(", ":", "<")):
        return NONE
    try:
        link = first_link(sample.lines)
        return _of_entries(sample, link) if link else _of_rows(sample)
    except ParseError:
        return NONE


def _of_dict(sample: Sample) -> Evidence:
    first = next(iter(sample.value.values()), None)
    if isinstance(first, dict) and re.match(r'\{\s*"', sample.opening):
        # Much JSON is objects in an object.
        return HINTED if any(isinstance(data, dict | list) for data in first.values()) else FITS
    if not isinstance(first, list | tuple | dict):
        return FITS
    lists = (value for value in sample.value.values() if isinstance(value, list | tuple | dict))
    return MARKED if any(map(values.is_word, chain.from_iterable(lists))) else POSSIBLE


def _of_places(sample: Sample) -> Evidence:
    """Every edge is listed from both ends. A tree has a leaf, so most other lists fail at once."""
    if not any(isinstance(row, list) and len(row) < 2 for row in sample.value):
        return NONE
    try:
        line, lists = next(values.values(sample.numbered))
        rows = bracketed.rows_by_place(lists, line, None)
    except ParseError:
        return FITS
    return LIKELY if is_mutual(rows) else FITS


def _of_entries(sample: Sample, link: str) -> Evidence:
    rows = [row for _, row in rows_of(sample.numbered) if isinstance(row, list)]
    if not _is_alike(rows, sample):
        return FITS
    if rows[0][0].isdecimal():
        return LIKELY
    # As in a -> b 3, the number may be a weight.
    is_weighted = link != ":" and all(names.NUMBER.fullmatch(row[-1]) for row in rows)
    return HINTED if is_weighted or _unlisted(rows) == len(rows) else LIKELY


def _of_rows(sample: Sample) -> Evidence:
    """Each node starts one row, and the rows differ in length."""
    (_, records), *later = islice(graphs_of(rows_of(sample.numbered)), 2)
    rows = [row for _, row in records]
    starts, widths = {row[0] for row in rows}, set(map(len, rows))
    if any(title.split()[0] in starts for title in sample.titles):
        return NONE
    if not _is_alike(rows, sample) or any(len(set(row)) < len(row) for row in rows):
        return FITS
    weak = HINTED if len(rows) > 1 and (is_closed(rows) or _unlisted(rows) < 2) else FITS
    if later or len(widths) == 1:
        return weak
    if not sample.is_whole:
        return POSSIBLE if min(widths) == 1 or max(widths) > 3 else weak
    if not is_closed(rows):
        return weak
    # Rows that all hold a 0 say less, since 0 also marks a root.
    return POSSIBLE if all("0" in row for row in rows) else LIKELY


def _unlisted(rows: list[Row]) -> int:
    """The number of nodes that start a row, and are no neighbour in any."""
    listed = {name for row in rows for name in row[1:]}
    return sum(row[0] not in listed for row in rows)


def _is_alike(rows: list[Row], sample: Sample) -> bool:
    """Whether the first row is no title, and no title is a row."""
    words = {name for row in rows for name in row if not name.isdecimal()}
    if not rows or any(words.intersection(re.findall(r"[-\w.]+", t)) for t in sample.titles):
        return False
    first, *others = rows
    if others and all(row[0].isdecimal() for row in others):
        return first[0].isdecimal()
    return len(first) == 1 or not others or any(set(first).intersection(row) for row in others)


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    first, data = next(head.data(1), ""), filter(is_data, head)
    is_networkx = any(_NETWORKX_HEADER.match(text) for _, text in head.seen)
    if values.starts(first) and not is_networkx:
        graphs = bracketed.graphs(data, builder.notes)
    else:
        graphs = ((line, checked(rows, is_networkx)) for line, rows in graphs_of(rows_of(data)))
    for line, rows in graphs:
        arcs = [(row[0], neighbor) for row in rows for neighbor in row[1:]]
        yield builder.graph(graph_of_arcs(arcs, [row[0] for row in rows]), f"line {line}")


FORMAT = Format(
    "neighbors", ("neighbours", "adjlist"), Holds.ROOTS | Holds.ALL_FORESTS, evidence, read
)
