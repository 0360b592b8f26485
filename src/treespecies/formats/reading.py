"""Read the trees of a file: decide its format, and give that format's reader the untouched text."""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from typing import IO, Any, Literal, TypeAlias, cast, overload

from treespecies.files import PathLike
from treespecies.formats.building import Builder, placed
from treespecies.formats.catalog import READABLE, checked_format, format_of_extension
from treespecies.formats.kinds import Structure
from treespecies.formats.recognition import read_any, read_as
from treespecies.formats.record import Format
from treespecies.formats.text.lines import Head, numbered_lines
from treespecies.formats.text.markdown import fenced_lines, has_fences
from treespecies.structures.forest import Forest
from treespecies.structures.mixed import MixedTree
from treespecies.structures.newick.reader import Labels
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.plane import PlaneTree
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

Source: TypeAlias = "PathLike | IO[str] | IO[bytes]"
OFFER_OF_SMILES = "the lines were not read as molecules; if they are SMILES, say --from smiles"


@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["trees"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[Tree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["rooted", "rooted_trees"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[RootedTree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["forests", "forests_of_size"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[Forest]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["ordered"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[OrderedTree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["plane"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[PlaneTree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["mixed"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[MixedTree]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: Literal["rooted_forests"],
    labels: Labels | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[RootedForest]: ...
@overload
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: str | None = None,
    labels: str | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[Structure]: ...
def read(
    source: Source,
    format: str | None = None,
    *,
    kind: str | None = None,
    labels: str | None = None,
    color: str | None = None,
    skip_invalid: bool = False,
) -> Iterator[Structure]:
    r"""Return the trees of a file, lazily and in canonical form.

    Parameters
    ----------
    source : str, path or stream
        A file name, an open stream of text or bytes, or ``"-"`` for standard input. Bytes may be
        compressed with gzip.
    format : str, optional
        One of newick, shape, term, nexus, csv, brackets, parentheses, json, jsonl, graphml, gml,
        dot, sparse6, graph6, edges, levels, parents, matrix, neighbors, listg, butcher, smiles,
        sdf, prufer and prufer1. By default the extension and the content decide.
    kind : {"trees", "rooted", "forests", "rooted_forests", "ordered", "plane", "mixed"}, optional
        What to build. By default it is what a graph file records, mixed trees for terms, and
        otherwise unrooted trees. "rooted_trees" and "forests_of_size" mean "rooted" and "forests".
    labels : {"sizes", "colors", "ignore"}, optional
        What the labels of nodes mean. By default numbers are sizes, and names are dropped with a
        note. ``"ignore"`` reads the shape alone, without sizes or colours.
    color : str, optional
        The node attribute that holds the colours, in JSON, GraphML, GML or DOT. Files from
        `write` name theirs.
    skip_invalid : bool, default False
        Skip each molecule that is no tree or cannot be read, such as one with a ring or a charge.
        One note at the end gives their number by cause. Other trees are never skipped.

    Returns
    -------
    iterator of Tree, Forest or another of our classes
        One structure for each in the file, in the file's order.

    Raises
    ------
    OSError
        If the file cannot be opened.
    InputError
        If the text shows no format, or several that give different trees. Also when the reader
        gets to text that is not in the format (`ParseError`), to a graph that is not a tree, or
        past a limit (`LimitError`). The message names the place.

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
    structures = read_with(
        source, format, builder := Builder(kind, labels, color, None, skip_invalid)
    )
    if builder.may_be_smiles:
        builder.notes.give(OFFER_OF_SMILES)
    return structures


def read_with(source: Source, format: str | None, builder: Builder) -> Iterator[Structure]:
    """As `read`, with the options in a builder, which learns any guess at the format."""
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    record = None if format is None else checked_format(format, READABLE)
    structures = _read(source, record, builder)
    # Run up to the first yield, so that a missing or unreadable file is reported at the call.
    next(structures)
    return cast(Iterator[Structure], structures)


def _read(source: Any, format: Format | None, builder: Builder) -> Iterator[Structure | None]:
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
        if format:
            structures = read_as(format, head, builder)
        else:
            structures = read_any(format_of_extension(name), head, builder)
        yield None
        yield from structures
