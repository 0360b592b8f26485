"""Lists of neighbours as one value: a dict, or a list of lists."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from treespecies.errors import Notes, ParseError
from treespecies.formats.known.neighbors.lines import Row
from treespecies.formats.text import names, values
from treespecies.formats.text.lines import Line

_EDGE_DATA = {"weight", "length", "distance", "cost", "capacity", "label", "color"}
_NO_DICT = "not a dict of neighbours such as {0: [1, 2], 1: [0], 2: [0]}"


def graphs(lines: Iterable[Line], notes: Notes) -> Iterator[tuple[int, list[Row]]]:
    for line, value in values.values(lines, _NO_DICT):
        read = rows_by_place if isinstance(value, list) else _rows_of_dict
        yield line, read(value, line, notes)


def _rows_of_dict(value: Any, line: int, notes: Notes) -> list[Row]:
    problem = f"line {line}: {_NO_DICT}"
    if not isinstance(value, dict):
        raise ParseError(problem)
    # networkx names the nodes of a grid by tuples.
    has_tuples = any(isinstance(node, tuple) for node in value)
    rows = []
    for node, neighbors in value.items():
        if not isinstance(neighbors, list | tuple | dict):
            raise ParseError(f"{problem}: {node!r:.40} has no list")
        row = [node, *neighbors]
        if not all(values.is_word(name) or (has_tuples and type(name) is tuple) for name in row):
            raise ParseError(f"{problem}: the entry of {node!r:.40} holds more than names")
        rows.append(list(map(str, row)) if has_tuples else row)
        if not isinstance(neighbors, dict):
            continue
        for neighbor, data in neighbors.items():
            if _is_empty(data):
                continue
            # Below a neighbour that has no entry of its own, a dict may hold more of the tree.
            if neighbor not in value and not _is_edge_data(data):
                raise ParseError(f"{problem}: it is nested below {neighbor!r:.40}")
            notes.give("the data of the edges was dropped")
    return rows


def _is_empty(data: Any) -> bool:
    return data in ([], ()) or (isinstance(data, values.Bare) and data in ("None", "null"))


def _is_edge_data(data: Any) -> bool:
    if isinstance(data, dict):
        is_flat = all(isinstance(item, str) for item in data.values())
        return is_flat and not _EDGE_DATA.isdisjoint(data)
    return isinstance(data, str) and bool(names.NUMBER.fullmatch(data))


def rows_by_place(lists: Any, line: int, notes: Notes | None) -> list[Row]:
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
