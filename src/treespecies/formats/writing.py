"""Write structures in any format that can hold them."""

from __future__ import annotations

import errno
import gzip
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import IO, Any

import networkx as nx

from treespecies.errors import InputError
from treespecies.families.access import newick_chunks, size_of
from treespecies.files import PathLike, replacing, whole_writer
from treespecies.formats import arrays, brackets, edge_lists, graphml, node_link, six, tables
from treespecies.formats.building import Structure
from treespecies.formats.names import WRITABLE, checked_format, format_of_extension
from treespecies.structures.access import is_colored
from treespecies.structures.forest import Forest
from treespecies.structures.skeleton import has_unit_sizes
from treespecies.structures.tree import CompositeGraph, RootedTree

_LINES_PER_WRITE = 200

_ONE_A_LINE: dict[str, Callable[[Structure], str]] = {
    "newick": tables.newick_line,
    "shape": tables.shape_line,
    "brackets": brackets.to_brackets,
    "json": node_link.to_json,
    "sparse6": six.to_sparse6,
    "graph6": six.to_graph6,
    "edges": edge_lists.to_edges,
    "levels": arrays.to_levels,
    "parents": arrays.to_parents,
}
_TABLES = {
    "table": tables.text_table,
    "csv": tables.csv_table,
    "jsonl": tables.json_lines,
    "latex": tables.latex_table,
}
# The formats that hold neither sizes nor colours, and what else each cannot hold.
_CANNOT_HOLD = {
    **dict.fromkeys(("sparse6", "graph6"), "roots"),
    **dict.fromkeys(("levels", "parents", "brackets"), "forests"),
    "edges": "a forest that is empty or has a lone node",
    "shape": None,
}
_WAYS_TO_DROP = {
    "colours": ", or drop them with uncolored(), or with --labels ignore in convert",
    "sizes": ", or drop them with from_networkx(tree, size=None), or --labels ignore in convert",
}


def write(
    structures: CompositeGraph | Iterable[CompositeGraph],
    target: PathLike | IO[str] | IO[bytes],
    format: str | None = None,
) -> None:
    """Write a tree or a forest, or any number of them.

    A file is replaced only once the new one is complete, so a failure leaves what was there.

    Parameters
    ----------
    structures : Tree, RootedTree, Forest, or an iterable of them
        What to write, such as a family.
    target : str, path or stream
        A file name, an open stream of text or bytes, or ``"-"`` for standard output. A name that
        ends in ``.gz`` is compressed.
    format : str, optional
        One of newick, shape, csv, brackets, json, jsonl, graphml, sparse6, graph6, edges, levels,
        parents, table and latex. By default the extension decides; a stream or a ``.txt`` file
        gets Newick.

    Raises
    ------
    InputError
        If the format is unknown, or cannot hold the sizes, colours, root or trees of a structure.
    OSError
        If not every byte could be written.

    Examples
    --------
    >>> import sys
    >>> ts.write(ts.trees(4, sizes=1), sys.stdout, "edges")
    0 1  0 2  0 3
    0 1  1 2  0 3
    >>> ts.write(ts.trees(6), "trees.json.gz")
    >>> len(list(ts.read("trees.json.gz")))
    12
    """
    if not isinstance(target, str | os.PathLike) and not hasattr(target, "write"):
        raise TypeError(
            f"write(structures, target) needs a path or an open file, not {target!r:.40}"
        )
    path = os.fspath(target) if isinstance(target, str | os.PathLike) and target != "-" else None
    chunks = _chunks(structures, _format(format, path))
    with ExitStack() as stack:
        stream: Any = target
        if path is not None:
            stream = stack.enter_context(replacing(path))
            if path.lower().endswith(".gz"):
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
        elif target == "-":
            if sys.stdout is None:
                raise OSError(errno.EBADF, "standard output is closed")
            sys.stdout.flush()
            stream = getattr(sys.stdout, "buffer", sys.stdout)
        write_whole = whole_writer(stream)
        for chunk in chunks:
            write_whole(chunk)
        if target == "-":
            stream.flush()


def _format(format: str | None, path: str | None) -> str:
    if format is not None:
        return checked_format(format, WRITABLE)
    if path is None or os.path.splitext(path.lower().removesuffix(".gz"))[1] in ("", ".txt"):
        return "newick"
    if (format := format_of_extension(path)) not in WRITABLE:
        cause = f"{format} is only read" if format else f"the name {path} does not tell the format"
        raise InputError(f"{cause}: give one of {', '.join(WRITABLE)}")
    return format


def _chunks(structures: Any, format: str) -> Iterable[str | bytes]:
    """The whole file in pieces, each of them text or its UTF-8."""
    if format == "newick" and size_of(structures):
        return newick_chunks(structures)
    if isinstance(structures, nx.Graph | str):
        structures = [structures]
    checked = _checked(iter(structures), format)
    if format == "graphml":
        return graphml.to_graphml(checked)
    return _joined(
        _TABLES[format](checked) if format in _TABLES else map(_ONE_A_LINE[format], checked)
    )


def _joined(lines: Iterator[str]) -> Iterator[str]:
    while batch := list(islice(lines, _LINES_PER_WRITE)):
        yield "\n".join([*batch, ""])


def _checked(structures: Iterator[Any], format: str) -> Iterator[Any]:
    limited = format in _CANNOT_HOLD
    for structure in structures:
        if not isinstance(structure, CompositeGraph):
            raise TypeError(
                f"expected a Tree, RootedTree or Forest, not {type(structure).__name__}"
            )
        if limited and (lost := _lost(structure, format)):
            raise InputError(
                f"{format} cannot hold {lost}, so {structure!s:.60} would change; "
                f"use newick, json or graphml{_WAYS_TO_DROP.get(lost, '')}"
            )
        yield structure


def _lost(structure: CompositeGraph, format: str) -> str | None:
    """What a format without sizes would lose of a structure."""
    if not has_unit_sizes(str(structure)):
        return "colours" if is_colored(structure) else "sizes"
    lacking = _CANNOT_HOLD[format]
    if lacking == "roots":
        return lacking if isinstance(structure, RootedTree) else None
    if not isinstance(structure, Forest):
        return None
    # The trees of a forest are in ascending order, so a lone node comes first.
    return None if format == "edges" and str(structure).startswith("(") else lacking
