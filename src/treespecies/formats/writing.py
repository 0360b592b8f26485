"""Write structures in any format that can hold them."""

from __future__ import annotations

import errno
import gzip
import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from typing import IO, Any

from treespecies.errors import InputError
from treespecies.files import PathLike, replacing, whole_writer, widen_pipe
from treespecies.formats.chunks import chunks_of
from treespecies.formats.names import WRITABLE, checked_format, format_of_extension
from treespecies.structures.tree import CompositeGraph


def write(
    structures: CompositeGraph | Iterable[CompositeGraph | Sequence[CompositeGraph]],
    target: PathLike | IO[str] | IO[bytes],
    format: str | None = None,
) -> None:
    """Write a tree or a forest, or any number of them.

    A file is replaced only once the new one is complete, so a failure leaves what was there.

    Parameters
    ----------
    structures : Tree, RootedTree, Forest, or an iterable of them
        What to write. A family, or an iterable of families, is written fastest.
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
    chunks = chunks_of(structures, _format(format, path))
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
            widen_pipe(stream)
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
