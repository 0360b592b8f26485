"""Write structures in any format that can hold them."""

from __future__ import annotations

import errno
import gzip
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain, groupby, islice
from typing import IO, Any

import networkx as nx

from treespecies.errors import InputError
from treespecies.families.access import blocks_of, member_type_of, request_of
from treespecies.families.family import Family, Seed, random_source
from treespecies.files import PathLike, replacing, whole_writer, widen_pipe
from treespecies.formats import chunks
from treespecies.formats.capacity import checked, holds_all
from treespecies.formats.catalog import WRITABLE, checked_format, format_of_extension, record_of
from treespecies.formats.chunks import Run
from treespecies.formats.kinds import Structure
from treespecies.formats.leaf_names import with_named_leaves
from treespecies.formats.record import Format
from treespecies.structures.mixed import MixedTree
from treespecies.structures.tree import CompositeGraph


def write(
    structures: CompositeGraph | Iterable[CompositeGraph | Sequence[CompositeGraph]],
    target: PathLike | IO[str] | IO[bytes],
    format: str | None = None,
    *,
    leaf_names: bool | Iterable[str] = False,
    seed: Seed = None,
) -> None:
    """Write a tree or a forest, or any number of them.

    A file is replaced only once the new one is complete, so a failure leaves what was there.

    Parameters
    ----------
    structures : tree or forest of any class, or an iterable of them
        What to write. A family, or an iterable of families, is written fastest.
    target : str, path or stream
        A file name, an open stream of text or bytes, or ``"-"`` for standard output. A name that
        ends in ``.gz`` is compressed.
    format : str, optional
        One of newick, shape, term, csv, brackets, parentheses, json, jsonl, graphml, sparse6,
        graph6, edges, levels, parents, smiles, table and latex. By default the extension decides;
        a stream or a ``.txt`` file gets Newick, or terms if the trees are mixed.
    leaf_names : bool or list of str, default False
        Write Newick in which the leaves have these names, in a new random order for each tree,
        and no other node has a label. True gives the names t1, t2 and so on.
    seed : int, random.Random or numpy.random.Generator, optional
        Makes the order of those names repeatable.

    Raises
    ------
    InputError
        If the format is unknown, or cannot hold the sizes, colours, root, order, groupings or
        trees of a structure.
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
    >>> ts.write(ts.RootedTree("(1,(1,1)1)1"), sys.stdout, leaf_names=["ant", "bee", "fly"], seed=1)
    (ant,(fly,bee));
    """
    if not isinstance(target, str | os.PathLike) and not hasattr(target, "write"):
        raise TypeError(
            f"write(structures, target) needs a path or an open file, not {target!r:.40}"
        )
    path = os.fspath(target) if isinstance(target, str | os.PathLike) and target != "-" else None
    record = _format(format, path)
    if leaf_names is not False:
        if record and record.name not in ("newick", "shape"):
            raise InputError(f"the names of leaves are written in Newick, not in {record.name}")
        record = with_named_leaves(leaf_names, random_source(seed))
    elif seed is not None:
        raise InputError("the seed orders the names of leaves, so it needs leaf_names")
    items = iter([structures] if isinstance(structures, nx.Graph | str | Family) else structures)
    if record is None:
        first = list(islice(items, 1))
        record, items = _default_format(*first), chain(first, items)
    if record.write is None:
        raise InputError(f"{record.name} is only read: give one of {', '.join(WRITABLE)}")
    pieces = record.write(_runs(items, record))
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
        for piece in pieces:
            write_whole(piece)
        if target == "-":
            stream.flush()


def _default_format(first: object = None) -> Format:
    member_type = member_type_of(first) if isinstance(first, Family) else type(first)
    return record_of("term" if issubclass(member_type, MixedTree) else "newick")


def _format(format: str | None, path: str | None) -> Format | None:
    """The format that is asked for, by name or by extension."""
    if format is not None:
        return checked_format(format, WRITABLE)
    if path is None or os.path.splitext(path.lower().removesuffix(".gz"))[1] in ("", ".txt"):
        return None
    record = format_of_extension(path)
    if record is None:
        raise InputError(
            f"the name {path} does not tell the format: give one of {', '.join(WRITABLE)}"
        )
    return record


def _runs(items: Iterator[Any], format: Format) -> Iterator[Run]:
    """Yield each family as a run, and likewise each stretch of structures of one class."""
    # isinstance is slow for an abstract base class, so it is asked once for each stretch.
    for kind, alike in groupby(items, type):
        if issubclass(kind, Family):
            yield from (_run_of_family(family, format) for family in alike)
        elif issubclass(kind, Structure):
            yield Run(checked(alike, kind, format), kind)
        else:
            raise TypeError(f"expected a Tree, RootedTree or Forest, not {kind.__name__}")


def _run_of_family(family: Family[Any], format: Format) -> Run:
    # iter() refuses a family that is too large to list before it is counted.
    members, request, member_type = iter(family), request_of(family), member_type_of(family)
    is_large = family.cardinality >= chunks.FEWEST_FOR_BLOCKS and request.size > 1
    if is_large and holds_all(request, member_type, format):
        blocks = partial(blocks_of, family)
        return Run(members, member_type, blocks, request)
    return Run(checked(members, member_type, format), member_type)


def one_line(structure: CompositeGraph, format: str) -> str:
    """What `format(structure, name)` gives."""
    write(structure, stream := io.StringIO(), format)
    line, _, rest = stream.getvalue().partition("\n")
    if rest:
        raise InputError(f"{format} takes several lines, so use treespecies.write")
    return line
