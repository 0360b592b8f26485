"""Read the trees of a file: decide its format, and give that format's reader the untouched text."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from typing import IO, Any, Literal, TypeAlias, cast, overload

from treespecies.errors import InputError
from treespecies.files import PathLike
from treespecies.formats import (
    arrays,
    brackets,
    dot,
    edge_lists,
    gml,
    graphml,
    newick_column,
    nexus,
    node_link,
    six,
)
from treespecies.formats.building import Builder, placed
from treespecies.formats.detection import EITHER_ARRAY, detect, has_fences
from treespecies.formats.lines import Head, Line, numbered_lines
from treespecies.formats.markdown import fenced_lines
from treespecies.formats.names import READABLE, checked_format, format_of_extension
from treespecies.structures.access import Structure
from treespecies.structures.forest import Forest
from treespecies.structures.newick.reader import Labels
from treespecies.structures.tree import RootedTree, Tree

Source: TypeAlias = "PathLike | IO[str] | IO[bytes]"


def _read_newick(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    if builder.kind == "forests":
        return (forest for row in builder.newick.read_rows(lines) for forest in builder.row(row))
    return map(builder.tree, builder.newick.read(lines))


_READERS: dict[str, Callable[[Iterable[Line], Builder], Iterator[Structure]]] = {
    "newick": _read_newick,
    "shape": _read_newick,
    "nexus": nexus.read,
    "csv": newick_column.read,
    "brackets": brackets.read,
    "json": node_link.read,
    "jsonl": node_link.read,
    "graphml": graphml.read,
    "gml": gml.read,
    "dot": dot.read,
    "sparse6": six.read,
    "graph6": six.read,
    "edges": edge_lists.read,
    "levels": arrays.read_levels,
    "parents": arrays.read_parents,
    EITHER_ARRAY: arrays.read_either,
}
_WITH_ATTRIBUTES = ("json", "jsonl", "graphml", "gml", "dot")
_WITH_LABELS = ("newick", "shape", "nexus", "csv", "brackets")


@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["trees"],
    labels: Labels | None = None,
    color: str | None = None,
) -> Iterator[Tree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["rooted"],
    labels: Labels | None = None,
    color: str | None = None,
) -> Iterator[RootedTree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["forests"],
    labels: Labels | None = None,
    color: str | None = None,
) -> Iterator[Forest]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: str | None = None,
    labels: str | None = None,
    color: str | None = None,
) -> Iterator[Tree | RootedTree | Forest]: ...
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: str | None = None,
    labels: str | None = None,
    color: str | None = None,
) -> Iterator[Tree | RootedTree | Forest]:
    r"""Return the trees of a file, lazily and in canonical form.

    Parameters
    ----------
    source : str, path or stream
        A file name, an open stream of text or bytes, or ``"-"`` for standard input. Bytes may be
        compressed with gzip.
    format : str, optional
        One of newick, shape, nexus, csv, brackets, json, jsonl, graphml, gml, dot, sparse6,
        graph6, edges, levels and parents. By default the content decides, and then the extension.
    kind : {"trees", "rooted", "forests"}, optional
        What to build. By default it is what a graph file records, and otherwise unrooted trees.
    labels : {"sizes", "colors", "ignore"}, optional
        What the labels of nodes mean. By default numbers are sizes, and names are dropped with a
        note. ``"ignore"`` reads the shape alone, without sizes or colours.
    color : str, optional
        The node attribute that holds the colours, in JSON, GraphML, GML or DOT. Files from
        `write` name theirs.

    Returns
    -------
    iterator of Tree, RootedTree or Forest
        One structure for each in the file, in the file's order.

    Raises
    ------
    OSError
        If the file cannot be opened.
    InputError
        When the reader gets to text that is not in the format (`ParseError`), to a graph that is
        not a tree, or past a limit (`LimitError`). The message names the place.

    Warns
    -----
    InputNote
        Once for each kind of thing that was dropped or inferred.

    Examples
    --------
    >>> import io
    >>> list(ts.read(io.StringIO("0 1\n1 2\n1 3")))
    [Tree.parse('(1,1,1)1;')]
    >>> list(ts.read(io.StringIO("[[], [[]]]"), kind="rooted"))
    [RootedTree.parse('(1,(1)1)1;')]
    """
    builder = Builder(kind, labels, color)
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    format = None if format is None else checked_format(format, READABLE)
    structures = _read(source, format, builder)
    # Run up to the first yield, so that a missing or unreadable file is reported at the call.
    next(structures)
    return cast(Iterator[Structure], structures)


def _read(source: Any, format: str | None, builder: Builder) -> Iterator[Structure | None]:
    name = str(getattr(source, "name", "the stream") if hasattr(source, "read") else source)
    if source == "-":
        if sys.stdin is None:
            raise OSError(errno.EBADF, "it is closed", "standard input")
        name, source = "standard input", getattr(sys.stdin, "buffer", sys.stdin)
    opened = nullcontext(source) if hasattr(source, "read") else open(source, "rb")  # noqa: SIM115
    with placed(name), opened as stream:
        head = Head(numbered_lines(stream))
        if has_fences(head):
            head = Head(fenced_lines(head, builder.notes))
        if format is None:
            by_extension = format_of_extension(name)
            by_extension = by_extension if by_extension in READABLE else None
            format = detect(head, by_extension, builder.kind, builder.notes)
        if any(head.data(1)):
            _check_colors(format, builder)
        yield None
        yield from _READERS[format](head, builder)


def _check_colors(format: str, builder: Builder) -> None:
    if format in _WITH_ATTRIBUTES:
        return
    if format not in _WITH_LABELS and (builder.color is not None or builder.labels == "colors"):
        raise InputError(f"this was read as {format}, which holds no colours")
    if builder.color is not None:
        raise InputError(
            f"the nodes of {format} have no attribute {builder.color!r}; to take their labels as "
            "colours say --labels colors (labels='colors')"
        )
