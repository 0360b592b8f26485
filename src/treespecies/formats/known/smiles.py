"""SMILES, one a line. `chemistry` writes it, and reads it through RDKit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from treespecies.errors import InputError
from treespecies.formats import chunks
from treespecies.formats.building import Builder, placed
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, Evidence, Sample
from treespecies.formats.kinds import ROOTED_KINDS, Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Head, is_data
from treespecies.structures.access import skeleton_of
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

if TYPE_CHECKING:
    from treespecies.order.blocks import Block

# No SMILES holds a space, a comma, a semicolon or a quote.
_CELLS = re.compile(r"""["']?([^\s,;"']*)["']?[\s,;]*(.*)""")
_HEADING = re.compile(r"(?:\w+_)?smi(?:les)?", re.IGNORECASE)


def evidence(_sample: Sample) -> Evidence:
    """A SMILES with its name looks like an edge, so only the extension or an option tells."""
    return FITS


def _cells(line: str) -> tuple[str, str]:
    """The SMILES, and all that follows it."""
    match = _CELLS.match(line.strip())
    assert match
    return match[1], match[2]


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    from treespecies.chemistry.molecules import read_smiles

    for number, line in filter(is_data, head):
        text, rest = _cells(line)
        if _HEADING.fullmatch(text):
            builder.notes.give("the heading was skipped", number)
            continue
        if rest:
            builder.notes.give("the names, and all else after the SMILES, were dropped", number)
        if text or rest:
            with placed(f"line {number}"):
                if not text:
                    raise InputError("the line does not start with a SMILES")
                trees = read_smiles(text, builder.notes, number, builder.labels != "ignore")
                structures = _built(trees, builder, number)
            yield from structures


def _built(trees: list[Tree | RootedTree], builder: Builder, line: int) -> list[Structure]:
    """A substituent is a rooted tree. Marks refer to the root or the centre, so those stay."""
    is_rooted = isinstance(trees[0], RootedTree)
    if any(isinstance(tree, RootedTree) != is_rooted for tree in trees):
        raise InputError("only some of these molecules have a wildcard; give each a line")
    if builder.kind is not None and (builder.kind in ROOTED_KINDS) != is_rooted:
        kind = "rooted" if is_rooted else "trees"
        raise InputError(
            f"a molecule has a root just if it has the wildcard *, so read this with --kind {kind}"
        )
    skeletons = list(map(skeleton_of, trees))
    if builder.labels == "ignore":
        skeletons = [Skeleton(sizes, parents) for sizes, parents, _ in skeletons]
    if builder.kind is None and is_rooted:
        if len(trees) > 1:
            builder.notes.give("each substituent of a mixture was read on its own", line)
        builder = Builder("rooted", builder.labels, None, builder.notes)
    return list(builder.row(skeletons, line))


def _in_blocks(run: Run) -> Iterator[Block]:
    from treespecies.chemistry.smiles import smiles_blocks

    assert run.blocks
    assert run.request
    return smiles_blocks(run.blocks(), run.request)


def _write(runs: Iterator[Run]) -> Iterator[str]:
    from treespecies.chemistry.smiles import line_of

    for run in runs:
        encode = partial(line_of, is_rooted=issubclass(run.member_type, RootedTree | RootedForest))
        is_of_trees = issubclass(run.member_type, Tree | RootedTree)
        yield from chunks.line_writer(encode, _in_blocks)(
            iter([run if is_of_trees else run._replace(blocks=None)])
        )


FORMAT = Format(
    "smiles",
    ("smi",),
    Holds.COLORS | Holds.ROOTS | Holds.ALL_FORESTS,
    evidence,
    read,
    _write,
    colors_from="labels",
    has_titles=False,
)
