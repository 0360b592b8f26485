"""Write structures in any format that can hold them."""

from __future__ import annotations

import gzip
import io
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import IO, Any

import networkx as nx

from treespecies.errors import InputError
from treespecies.families.access import newick_chunks, size_of
from treespecies.families.family import Family
from treespecies.files import PathLike, replacing
from treespecies.formats import arrays, graphs, tables
from treespecies.formats.names import WRITABLE, checked_format, format_of_extension
from treespecies.structures.forest import Forest
from treespecies.structures.tree import CompositeGraph, RootedTree

_LINES_PER_WRITE = 200

_ONE_A_LINE: dict[str, Callable[[Any], str]] = {
    "newick": tables.newick_line,
    "json": lambda structure: json.dumps(graphs.to_node_link(structure)),
    "sparse6": lambda structure: graphs.to_six(structure, "sparse6"),
    "graph6": lambda structure: graphs.to_six(structure, "graph6"),
    "levels": arrays.to_levels,
    "parents": arrays.to_parents,
}
_TABLES = {
    "table": tables.text_table,
    "csv": tables.csv_table,
    "jsonl": tables.json_lines,
    "latex": tables.latex_table,
}
# The formats that hold no sizes, and what else each cannot hold.
_CANNOT_HOLD = {
    **dict.fromkeys(("sparse6", "graph6"), (RootedTree, "roots")),
    **dict.fromkeys(("levels", "parents"), (Forest, "forests")),
}


def write(
    structures: CompositeGraph | Iterable[CompositeGraph],
    target: PathLike | IO[Any],
    format: str | None = None,
) -> None:
    """Write a tree or forest, or an iterable of them, to a file, an open stream or "-".

    The format comes from the extension unless `format` names it, and is Newick for a stream or a
    .txt file. A name that ends in .gz is compressed. A failure leaves an existing file as it was.
    """
    if not isinstance(target, str | os.PathLike) and not hasattr(target, "write"):
        raise TypeError(
            f"write(structures, target) needs a path or an open file, not {target!r:.40}"
        )
    path = os.fspath(target) if isinstance(target, str | os.PathLike) and target != "-" else None
    chunks = _chunks(structures, _format(format, path))
    with ExitStack() as stack:
        stream: Any = sys.stdout if target == "-" else target
        if path is not None:
            stream = stack.enter_context(replacing(path))
            if path.lower().endswith(".gz"):
                stream = stack.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
        elif target == "-" and hasattr(stream, "buffer"):
            stream.flush()
            stream = stream.buffer
        is_text = isinstance(stream, io.TextIOBase) or hasattr(stream, "encoding")
        for chunk in chunks if is_text else map(str.encode, chunks):
            stream.write(chunk)


def _format(format: str | None, path: str | None) -> str:
    if format is not None:
        return checked_format(format, WRITABLE)
    if path is None or os.path.splitext(path.lower().removesuffix(".gz"))[1] in ("", ".txt"):
        return "newick"
    if (format := format_of_extension(path)) is None:
        raise InputError(
            f"the name {path} does not tell the format: give one of {', '.join(WRITABLE)}"
        )
    return format


def _chunks(structures: Any, format: str) -> Iterator[str]:
    if isinstance(structures, Family) and format == "newick" and size_of(structures):
        return newick_chunks(structures)
    if isinstance(structures, nx.Graph | str):
        structures = [structures]
    checked = (_checked(structure, format) for structure in structures)
    if format == "graphml":
        return iter([graphs.to_graphml(checked)])
    lines = _TABLES[format](checked) if format in _TABLES else map(_ONE_A_LINE[format], checked)
    return iter(lambda: "".join(f"{line}\n" for line in islice(lines, _LINES_PER_WRITE)), "")


def _checked(structure: Any, format: str) -> CompositeGraph:
    if not isinstance(structure, CompositeGraph):
        raise TypeError(f"expected a Tree, RootedTree or Forest, not {type(structure).__name__}")
    if format in _CANNOT_HOLD:
        refused, lost = _CANNOT_HOLD[format]
        if structure.total_size > len(structure):
            lost = "sizes"
        elif not isinstance(structure, refused):
            return structure
        raise InputError(
            f"{format} cannot hold {lost}, so {structure!s:.60} would change; "
            "use newick, json or graphml"
        )
    return structure
