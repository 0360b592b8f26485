"""Lists of neighbours, in three layouts.

- An entry a line, as ``0: 1 2``. nauty's listg ends each with ";", and may wrap it.
- A row a line, as ``0 1 2``: the adjacency list of networkx.
- A dict, as ``{0: [1, 2]}``, in Python or in JSON.

An edge may be listed from one end, which is then its tail, or from both.
"""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import chain

from treespecies.errors import ParseError
from treespecies.formats.building import Builder, graph_of_arcs
from treespecies.formats.evidence import FITS, LIKELY, MARKED, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.captions import announced_nodes
from treespecies.formats.text.lines import Head, Line, document, is_data

_NAMES = r"""[-\w.'"\s,]*+"""
_ENTRY = re.compile(rf"""([-\w.'"]++)\s*+:\s*+[\[{{]?({_NAMES})[\]}}]?[;,]?""")
_WRAPPED = re.compile(r"[0-9\s]*+;?")
# What listg -d puts around the entries, for dreadnaut.
_DREADNAUT = re.compile(r"!.*|\$\$|n=([0-9]{1,9}) \$=[0-9]+ g")
_DICT = re.compile(r"""\{\s*+(?:(?:-?[0-9]+|'[^']*')\s*:\s*[\[{(]|"[^"]*"\s*:\s*\[\s*[-0-9"\]])""")
_LISTED_NEIGHBOR = re.compile(r""":\s*[\[{(]\s*[-0-9'"]""")
_REMARK = re.compile(r"\s#(\s.*)?$")
_NETWORKX_HEADER = re.compile(r"# GMT \w{3} \w{3} ")

# A node and its neighbours.
_Row = list[str]


def evidence(sample: Sample) -> Evidence:
    first = sample.first
    if first.startswith("{"):
        if not _DICT.match(sample.opening if first == "{" else first):
            return FITS
        return MARKED if _LISTED_NEIGHBOR.search(sample.opening) else POSSIBLE
    if any(map(_NETWORKX_HEADER.match, sample.comments)):
        return MARKED
    if not first or first.startswith(("(", "[", ":", "<")):
        return NONE
    if _has_entries(sample.lines):
        return _of_entries(sample)
    return _of_rows(sample)


def _has_entries(texts: list[str]) -> bool:
    listed = (text for text in texts if not _announcement(text)[0])
    return bool(_ENTRY.fullmatch(_without_remark(next(listed, ""))))


def _of_entries(sample: Sample) -> Evidence:
    texts = [_without_remark(text) for text in sample.lines if not _announcement(text)[0]]
    if not all(_ENTRY.fullmatch(text) or _WRAPPED.fullmatch(text) for text in texts):
        return NONE
    rows = [_row_of(entry) for entry in map(_ENTRY.fullmatch, texts) if entry]
    if not _is_alike(rows, sample):
        return FITS
    listed = {name for row in rows for name in row[1:]}
    meets = any(row[0] in listed for row in rows) and len(rows) == len(texts)
    return LIKELY if meets or rows[0][0].isdecimal() else FITS


def _of_rows(sample: Sample) -> Evidence:
    """Each node starts one row, and the rows differ in length."""
    rows = list(map(_bare_row, sample.lines))
    starts, widths = {row[0] for row in rows if row}, set(map(len, rows))
    if len(starts) < len(rows) or any(title.split()[0] in starts for title in sample.titles):
        # A node comes again only in another graph, below a gap.
        return NONE if all(map(is_data, sample.head.seen)) else FITS
    if len(widths) == 1 or any(len(set(row)) < len(row) for row in rows):
        return FITS
    if not _is_alike(rows, sample):
        return FITS
    if not sample.is_whole:
        return POSSIBLE if min(widths) == 1 or max(widths) > 3 else FITS
    if not all(map(starts.issuperset, rows)):
        return FITS
    # Rows that all hold a 0 say less, since 0 also marks a root.
    return POSSIBLE if all("0" in row for row in rows) else LIKELY


def _is_alike(rows: list[_Row], sample: Sample) -> bool:
    """Whether the first row is no title, and no title is a row."""
    names = {name for row in rows for name in row if not name.isdecimal()}
    if any(names.intersection(re.findall(r"[-\w.]+", title)) for title in sample.titles):
        return False
    first, *others = rows
    if others and all(row[0].isdecimal() for row in others):
        return first[0].isdecimal()
    return len(first) == 1 or not others or any(set(first).intersection(row) for row in others)


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    first = next(head.data(1), "")
    if first.startswith("{"):
        graphs = _dicts(document(filter(is_data, head)))
    elif _has_entries(list(head.data(4))):
        graphs = _graphs(_entries(filter(is_data, head)))
    else:
        graphs = _graphs((line, _bare_row(text)) for line, text in filter(is_data, head))
    for line, rows in graphs:
        arcs = [(row[0], neighbor) for row in rows for neighbor in row[1:]]
        yield builder.graph(graph_of_arcs(arcs, [row[0] for row in rows]), f"line {line}")


def _without_remark(text: str) -> str:
    return _REMARK.sub("", text).strip()


def _bare_row(text: str) -> _Row:
    return _without_remark(text).replace(",", " ").split()


def _row_of(entry: re.Match[str]) -> _Row:
    return [name.strip("'\"") for name in _bare_row(f"{entry[1]} {entry[2]}")]


def _announcement(text: str) -> tuple[bool, int | None]:
    """Whether a line stands between graphs, and any number of nodes that it gives."""
    if dreadnaut := _DREADNAUT.fullmatch(text):
        return True, int(dreadnaut[1]) if dreadnaut[1] else None
    nodes = announced_nodes(text)
    return nodes is not None, nodes


def _entries(lines: Iterator[Line]) -> Iterator[tuple[int, _Row | int]]:
    """Yield each row, and each number of nodes that announces a graph. A row may still grow."""
    open_row: _Row | None = None
    for line, raw in lines:
        text = _without_remark(raw)
        is_between, nodes = _announcement(text)
        if entry := _ENTRY.fullmatch(text):
            open_row = _row_of(entry)
            yield line, open_row
        elif open_row and _WRAPPED.fullmatch(text) and (raw.startswith(" ") or text.endswith(";")):
            open_row += text.rstrip(";").split()
        elif not is_between:
            raise ParseError(f"line {line}: {text!r:.40} is not a list of neighbours like 0: 1 2")
        elif nodes is not None:
            yield line, nodes
        if text.endswith(";"):
            open_row = None


def _graphs(items: Iterable[tuple[int, _Row | int]]) -> Iterator[tuple[int, list[_Row]]]:
    """A graph starts at a number of nodes, or where a node comes again after a gap."""
    rows: dict[str, _Row] = {}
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
        elif item and rows.setdefault(item[0], item) is not item:
            raise ParseError(f"line {line}: the neighbours of {item[0]!r:.40} are listed twice")
    if start:
        yield start, _counted(list(rows.values()), nodes, start)


def _counted(rows: list[_Row], announced: int | None, line: int) -> list[_Row]:
    nodes = len(set(chain.from_iterable(rows)))
    if announced not in (None, nodes):
        raise ParseError(f"line {line}: {announced} nodes are announced, but {nodes} follow")
    return rows


def _dicts(text: str) -> Iterator[tuple[int, list[_Row]]]:
    """The text is parsed, never run. JSON has its keys as strings, so all names become text."""
    problem = "not a dict of neighbours such as {0: [1, 2], 1: [0], 2: [0]}"
    try:
        with warnings.catch_warnings(action="ignore"):
            statements = ast.parse(re.sub(r"(?m)^[ \t]+", "", text)).body
    except SyntaxError as error:
        raise ParseError(f"line {error.lineno}: {problem}") from None
    except (ValueError, RecursionError, MemoryError):
        raise ParseError(problem) from None
    for statement in statements:
        try:
            rows = _rows_of_dict(statement)
        except (ValueError, TypeError, RecursionError):
            raise ParseError(f"line {statement.lineno}: {problem}") from None
        yield statement.lineno, rows


def _rows_of_dict(statement: ast.stmt) -> list[_Row]:
    if not isinstance(statement, ast.Expr) or not isinstance(statement.value, ast.Dict):
        raise TypeError("not a dict")
    listed = ast.literal_eval(statement.value)
    if len(listed) < len(statement.value.keys):
        raise ValueError("a key is repeated")
    if any(isinstance(neighbors, str) for neighbors in listed.values()):
        raise TypeError("a string is no list")
    rows = [[node, *neighbors] for node, neighbors in listed.items()]
    if not all(isinstance(name, int | str | tuple) for name in chain.from_iterable(rows)):
        raise TypeError("not the name of a node")
    return [list(map(str, row)) for row in rows]


FORMAT = Format(
    "neighbors", ("neighbours", "adjlist"), Holds.ROOTS | Holds.ALL_FORESTS, evidence, read
)
