"""Adjacency matrices: spaced, unspaced, in brackets, or as CSV with or without names.

A matrix may stand below the caption or the count of nauty's listg, and then be an upper triangle.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from treespecies.errors import InputError, ParseError
from treespecies.formats.building import Builder, graph_of_arcs
from treespecies.formats.evidence import FITS, HINTED, LIKELY, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import names, number_rows
from treespecies.formats.text.captions import announced_nodes
from treespecies.formats.text.lines import Line
from treespecies.formats.text.names import NUMBER

# R heads the columns [,1] [,2] and the rows [1,] [2,].
_R_PLACE = re.compile(r"\[,?([0-9]+),?\]")
_R_LINE = re.compile(r"\s*(\[,1\]|\[[0-9]+,\]\s+[-0-9])")
_LOOP = "not a tree: the diagonal of the matrix is not 0"
_LONGEST_GUESSED_ROW = 200_000


class _CutShort(ParseError):
    """The text ends inside a matrix."""


class _Matrix(NamedTuple):
    line: int
    nodes: int
    weights: dict[tuple[int, int], float]
    """The entries other than 0, by row and column. A triangle gives those of both halves."""

    @property
    def is_weighted(self) -> bool:
        return any(weight != 1 for weight in self.weights.values())


def evidence(sample: Sample) -> Evidence:
    """The text starts with a whole matrix, or with all that the sample can show of one."""
    if sample.first.startswith(("(", ":", "<")) or len(sample.first) > _LONGEST_GUESSED_ROW:
        return NONE
    try:
        matrix = next(_matrices(sample.numbered), None)
    except _CutShort:
        return NONE if sample.is_whole else LIKELY
    except InputError:
        # Names for the rows that are those of the columns show a matrix, whatever its entries.
        is_named = re.match(r'(?:"")?([,;\t])([^,;\t]++)\1.*\n\2\1', sample.opening)
        return POSSIBLE if is_named else NONE
    if matrix is None or not matrix.nodes:
        return NONE
    # The triangles of one and two nodes are no more than the numbers 1 and 2.
    if sample.lines[:2] == ["2", "1"] or (matrix.nodes == 1 and sample.lines[:2] != ["1", "0"]):
        return FITS
    if matrix.is_weighted:
        mirrored = {(column, row): weight for (row, column), weight in matrix.weights.items()}
        return FITS if matrix.nodes < 3 else LIKELY if mirrored == matrix.weights else HINTED
    return LIKELY


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    for matrix in _matrices(lines):
        if matrix.is_weighted:
            builder.notes.give("each entry other than 0 is an edge; its weight was dropped")
        graph = graph_of_arcs(list(matrix.weights), range(matrix.nodes))
        yield builder.graph(graph, f"line {matrix.line}")


def _matrices(lines: Iterable[Line]) -> Iterator[_Matrix]:
    rows = number_rows.rows(
        (line, _R_PLACE.sub(r"V\1", text) if _R_LINE.match(text) else text) for line, text in lines
    )
    may_be_own_row = False
    for line, text in rows:
        nodes = announced_nodes(text.strip())
        if nodes == 1:
            # One node has the row 0, or as a triangle no row.
            yield _Matrix(line, 1, {})
        elif nodes is not None:
            yield _announced(line, nodes, rows)
        elif not (may_be_own_row and text.strip() == "0"):
            cells = _cells((line, text))
            if _is_header(cells):
                yield _headed((line, text), rows)
            else:
                yield _square(line, len(cells), chain([(line, text)], rows))
        may_be_own_row = nodes == 1


def _cells(row: Line) -> list[str]:
    """Without the empty cells at the end, which a spreadsheet adds."""
    text = row[1].partition(" #")[0].rstrip(",;\t ").lstrip(" ")
    if text.isascii() and text.isdigit():
        return list(text)
    mark = max("\t;,", key=(mask := names.masked(text)).count)
    return names.cells(text, mark if mark in mask else " ", row[0])


def _is_header(cells: list[str]) -> bool:
    """Whether a row names the columns, by words or by counting them."""
    numbers = [str(number) for number in range(len(cells) + 1)]
    if len(cells) > 2 and cells in (numbers[1:], numbers[:-1]):
        return True
    return bool(cells) and not NUMBER.fullmatch(cells[0])


def _next_row(rows: Iterator[Line], line: int) -> Line:
    row = next(rows, None)
    if row is None:
        raise _CutShort(f"line {line}: the text ends before the last row of this matrix")
    return row


def _entries(cells: list[str], width: int, line: int) -> Iterator[tuple[int, float]]:
    """The columns and the values of the entries other than 0."""
    if len(cells) != width:
        raise ParseError(
            f"line {line}: this row of the matrix has {len(cells)} entries for {width}"
        )
    for column, cell in enumerate(cells):
        if cell == "0":
            continue
        if not NUMBER.fullmatch(cell):
            raise ParseError(f"line {line}: the entry {cell!r:.40} of the matrix is not a number")
        if float(cell):
            yield column, float(cell)


def _square(line: int, nodes: int, rows: Iterator[Line]) -> _Matrix:
    matrix = _Matrix(line, nodes, {})
    for node in range(nodes):
        row = _next_row(rows, line)
        for column, weight in _entries(_cells(row), nodes, row[0]):
            if column == node:
                raise ParseError(f"line {row[0]}: {_LOOP}")
            matrix.weights[node, column] = weight
    return matrix


def _announced(line: int, nodes: int, rows: Iterator[Line]) -> _Matrix:
    first = _next_row(rows, line)
    rows = chain([first], rows)
    if len(_cells(first)) != nodes - 1:
        return _square(line, nodes, rows)
    matrix = _Matrix(line, nodes, {})
    for node in range(nodes - 1):
        row = _next_row(rows, line)
        for column, weight in _entries(_cells(row), nodes - node - 1, row[0]):
            other = node + 1 + column
            matrix.weights[node, other] = matrix.weights[other, node] = weight
    return matrix


def _headed(top: Line, rows: Iterator[Line]) -> _Matrix:
    """Each row may start with its name. The heading of those names may be missing, as in R."""
    line, header = top[0], _cells(top)
    first = _next_row(rows, line)
    rows, cells = chain([first], rows), _cells(first)
    starts_with_name = not all(map(NUMBER.fullmatch, cells[:1]))
    is_prose = not re.search(r'[\t;,"]', top[1]) and not all(map(str.isdecimal, header))
    if len(header) < 2 or (is_prose and not starts_with_name):
        raise ParseError(f"line {line}: this line holds neither numbers nor the names of columns")
    is_numbered = all(map(NUMBER.fullmatch, header[1:])) and not NUMBER.fullmatch(header[0])
    if len(cells) == len(header) and header[0] and not (is_numbered or starts_with_name):
        return _square(line, len(header), rows)
    columns = header if len(cells) > len(header) else header[1:]
    if len(set(columns)) < len(columns):
        raise ParseError(f"line {line}: this is no row of a matrix, and as names its cells repeat")
    places = {name: place for place, name in enumerate(columns)}
    row_names, weights = [], {}
    for node in range(len(columns)):
        row = _next_row(rows, line)
        cells = _cells(row)
        row_names += cells[:1]
        if cells and cells[0] in places:
            # Where the names agree, an empty cell is a 0, also at the end of the row.
            blanks = len(row[1][len(row[1].rstrip(",;\t ")) :].replace(" ", ""))
            cells = [cell or "0" for cell in cells]
            cells += ["0"] * min(blanks, len(columns) + 1 - len(cells))
        weights.update({(node, k): value for k, value in _entries(cells[1:], len(columns), row[0])})
    if sorted(row_names) == sorted(columns):
        # The rows may stand in another order than the columns.
        weights = {(places[row_names[node]], k): value for (node, k), value in weights.items()}
    if any(row == column for row, column in weights):
        raise ParseError(f"line {line}: {_LOOP}")
    return _Matrix(line, len(columns), weights)


FORMAT = Format("matrix", (), Holds.ROOTS | Holds.ALL_FORESTS, evidence, read)
