"""Read the trees of a file: find its format, and build the kind of structure that is asked for."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain
from typing import IO, Any

from treespecies.errors import InputError, ParseError
from treespecies.files import PathLike
from treespecies.formats import arrays, graphs, tables
from treespecies.formats.lines import Line, is_data, numbered_lines
from treespecies.formats.names import READABLE, checked_format, format_of_extension
from treespecies.structures.access import from_skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.newick import NewickReader
from treespecies.structures.skeleton import Skeleton
from treespecies.structures.tree import RootedTree, Tree

_KINDS: dict[str | None, Any] = {None: Tree, "trees": Tree, "rooted": RootedTree, "forests": Forest}
_JSON_START = re.compile(r'\{\s*(["}]|$)|\[\s*(\{|$)')
_EITHER_ARRAY = "levels or parents"


def read(
    source: PathLike | IO[Any],
    format: str | None = None,
    *,
    kind: str | None = None,
    labels: str | None = None,
) -> Iterator[Any]:
    """Return the trees of a file, an open stream, or "-" for standard input, lazily.

    The format comes from the content and the extension unless `format` names it. `kind` is "trees",
    "rooted" or "forests"; by default it is what JSON or GraphML record, and otherwise "trees".
    `labels` is "sizes" or "ignore", for Newick whose numbers could be either.
    """
    if kind not in _KINDS:
        raise InputError(f"kind must be 'trees', 'rooted' or 'forests', not {kind!r}")
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    format = None if format is None else checked_format(format, READABLE)
    structures = _read(source, format, kind, NewickReader(labels))
    # Run up to the first yield, so that a missing or unreadable file is reported at the call.
    next(structures)
    return structures


def _read(source: Any, format: str | None, kind: str | None, newick: NewickReader) -> Iterator[Any]:
    name = str(getattr(source, "name", "the stream") if hasattr(source, "read") else source)
    if source == "-":
        name, source = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
    try:
        with nullcontext(source) if hasattr(source, "read") else open(source, "rb") as stream:
            lines = numbered_lines(stream)
            if format is None:
                format, lines = _detect(lines, format_of_extension(name))
            yield None
            yield from _structures(lines, format, kind, newick)
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def _detect(lines: Iterator[Line], by_extension: str | None) -> tuple[str, Iterator[Line]]:
    seen: list[Line] = []
    format = None
    for line in lines:
        if line[1].strip().upper() == "#NEXUS":
            raise ParseError(f"line {line[0]}: NEXUS is not read; export the trees as Newick")
        # A lone number is a tree in Newick and in the arrays alike, so look further.
        if is_data(line):
            seen.append(line)
            if (format := _format_of_line(line[1].strip())) or not line[1].strip().isdigit():
                break
            if len(seen) > 10:
                break
    if format in (None, _EITHER_ARRAY) and by_extension in ("levels", "parents"):
        format = by_extension
    if format is None and by_extension in READABLE:
        format = by_extension
    return format or "newick", chain(seen, lines)


def _format_of_line(text: str) -> str | None:
    if text.startswith((":", ">>sparse6<<")):
        return "sparse6"
    if text.startswith(">>graph6<<") or graphs.six_format(text):
        return "graph6"
    if _JSON_START.match(text):
        return "json"
    if text.startswith("<"):
        return "graphml"
    if arrays.is_array(text) and (text == "0" or len(arrays.words(text[:2000])) > 1):
        return _EITHER_ARRAY
    if tables.csv_delimiter(text[:2000]):
        return "csv"
    return "newick" if text.startswith("(") else None


def _structures(
    lines: Iterator[Line], format: str, kind: str | None, newick: NewickReader
) -> Iterable[Any]:
    def build(skeleton: Skeleton) -> Any:
        tree = from_skeleton((RootedTree if kind == "rooted" else Tree), skeleton)
        return Forest([tree]) if kind == "forests" else tree

    if format == "newick" and kind != "forests":
        return map(build, newick.read(lines))
    lines = filter(is_data, lines)
    if format in ("newick", "csv"):
        lines = tables.newick_column(lines) if format == "csv" else lines
        return _forests(lines, newick) if kind == "forests" else map(build, newick.read(lines))
    if format in ("levels", "parents"):
        return map(
            build, map(arrays.from_levels if format == "levels" else arrays.from_parents, lines)
        )
    if format == _EITHER_ARRAY:
        return map(build, arrays.from_either(lines, build))
    if format in ("json", "jsonl"):
        return _from_graphs(graphs.read_json(lines), kind)
    if format == "graphml":
        return _from_graphs(graphs.read_graphml(lines), kind)
    if kind == "rooted":
        raise InputError(f"{format} holds no roots: read it as trees, and use rooted_at()")
    return _from_graphs(graphs.read_six(lines, format, kind != "forests"), kind)


def _forests(lines: Iterable[Line], newick: NewickReader) -> Iterator[Forest]:
    for line in lines:
        trees = [from_skeleton(Tree, skeleton) for skeleton in newick.read([line])]
        if trees or line[1].strip() == "[]":
            yield Forest(trees)


def _from_graphs(placed: Iterable[graphs.Placed], kind: str | None) -> Iterator[Any]:
    for place, graph in placed:
        recorded = "rooted" if graph.graph.get("root") is not None else "trees"
        recorded = "forests" if graph.graph.get("kind") == "forest" else recorded
        try:
            yield _KINDS[kind or recorded].from_networkx(graph)
        except InputError as error:
            raise type(error)(f"{place}: {error}") from None
