"""SMILES, one a line. `chemistry` writes it, and reads it through RDKit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from treespecies.errors import InputError
from treespecies.formats import chunks
from treespecies.formats.building import Builder, placed
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, MARKED, Evidence, Sample
from treespecies.formats.kinds import ROOTED_KINDS, Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Head, is_data
from treespecies.structures.access import skeleton_of
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

# No SMILES holds a space, a comma, a semicolon or a quote.
_CELLS = re.compile(r"""["']?([^\s,;"']*)["']?[\s,;]*(.*)""")
_HEADING = re.compile(r"""["']?(?:canonical|isomeric)?[ _]?smi(?:les)?\b""", re.IGNORECASE)
# Newick would take such atoms for comments before a tree.
_ATOMS_AND_A_BRANCH = re.compile(r"(?:\[[0-9]*[A-Z][a-z]?[-+@H0-9:]*\])++\(")
# The extension of ChemAxon, which may say that marks are those of a mixture.
_EXTENSION = re.compile(r"\|[^|]*\|")


def evidence(sample: Sample) -> Evidence:
    """A SMILES with its name looks like an edge, so mostly the extension or an option tells."""
    text, _ = _cells(sample.first)
    is_whole = text.count("(") == text.count(")") and not sample.first.endswith(";")
    return MARKED if is_whole and _ATOMS_AND_A_BRANCH.match(text) else FITS


def _cells(line: str) -> tuple[str, str]:
    """The SMILES, and all that follows it."""
    match = _CELLS.match(line.strip())
    assert match
    return match[1], match[2]


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    from treespecies.chemistry.molecules import read_smiles

    for number, line in filter(is_data, head):
        text, rest = _cells(line)
        if _HEADING.match(line.strip()):
            builder.notes.give("the heading was skipped", number)
            continue
        if extension := _EXTENSION.match(rest):
            text = f"{text} {extension[0]}"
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


def _write(runs: Iterator[Run]) -> Iterator[str]:
    from treespecies.chemistry.smiles import FamilyLines, line_of
    from treespecies.formats.blockwise.joining import line_chunks

    for run in runs:
        if not (run.blocks and run.request) or run.request.kind.is_forest:
            is_rooted = issubclass(run.member_type, RootedTree | RootedForest)
            yield from chunks.joined(line_of(str(member), is_rooted) for member in run.members)
            continue
        family = FamilyLines(run.request)
        for is_centred, blocks in groupby(run.blocks(), family.is_centred):
            if is_centred:
                yield from line_chunks(family.centred(blocks))
            else:
                yield from map(family.lines_of, blocks)


FORMAT = Format(
    "smiles",
    ("smi",),
    Holds.COLORS | Holds.ROOTS | Holds.ALL_FORESTS,
    evidence,
    read,
    _write,
    colors_from="labels",
    looks_like_words=True,
)
