"""SMILES, one a line or in a table. `chemistry` writes it, and reads it through RDKit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from treespecies.chemistry.atoms import atoms_in_smiles
from treespecies.errors import Notes
from treespecies.formats import chunks, molecules
from treespecies.formats.building import Builder
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, HINTED, MARKED, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import columns
from treespecies.formats.text.lines import Head, Line, is_data
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree

# The SMILES, any extension of ChemAxon, and the rest. No SMILES holds a space, a comma, a
# semicolon or a quote.
_PARTS = re.compile(r"""["']?([^\s,;"']*)["']?[\s,;]*(\|[^|]*\|)?["']?[\s,;]*(.*)""", re.DOTALL)
_HEADING = re.compile(r"""["']?(?:canonical|isomeric)?[ _]?smi(?:les)?\b""", re.IGNORECASE)
# Newick would take such atoms for comments before a tree.
_ATOMS_AND_A_BRANCH = re.compile(r"(?:\[[0-9]*[A-Z][a-z]?[-+@H0-9:]*\])++\(")
# An extension that speaks only of stereochemistry, which is read.
_OF_STEREOCHEMISTRY = re.compile(r"\|(?:(?:[&o][0-9]+|a|c|t|ctu|r)(?::[0-9]+(?:,[0-9]+)*+)?,?)*+\|")


def _parts(line: str) -> tuple[str, str, str]:
    match = _PARTS.match(line.strip())
    assert match
    return match[1], match[2] or "", match[3]


def _atoms_at_the_start(line: str) -> int:
    return atoms_in_smiles(_parts(line)[0])


def _with_whole_extension(cells: list[str], delimiter: str) -> list[str]:
    """An extension, as in CC=CC=CC |c:1,3|, may hold commas and yet have no quotes."""
    ends = (place for place, cell in enumerate(cells[1:], 1) if "|" in cell)
    if cells and cells[0].count("|") == 1 and (end := next(ends, None)):
        return [delimiter.join(cells[: end + 1]), *cells[end + 1 :]]
    return cells


COLUMN = columns.Column(
    "smiles",
    "smi",
    ("smiles", "isomeric[ _]?smiles", "canonical[ _]?smiles", "smi"),
    _atoms_at_the_start,
    is_unmistakable=False,
    rejoined=_with_whole_extension,
)


def evidence(sample: Sample) -> Evidence:
    """A SMILES with its name looks like an edge, so mostly the extension or an option tells."""
    text, _, _ = _parts(sample.first)
    is_whole = text.count("(") == text.count(")") and not sample.first.endswith(";")
    if is_whole and _ATOMS_AND_A_BRANCH.match(text):
        return MARKED
    if not (atoms_in_smiles(text) or _HEADING.match(sample.first)):
        return FITS
    atoms = [_atoms_at_the_start(line) for line in sample.lines if not _HEADING.match(line)]
    # A real file may have a few faulty lines, and a single letter is more often a name.
    return HINTED if 10 * atoms.count(0) <= len(atoms) and max(atoms, default=0) > 1 else FITS


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    header = columns.find_header(head, COLUMN)
    # Files that were joined may have molecules above a heading.
    if not header or any(_atoms_at_the_start(text) for _, text in header.titles(head)):
        return _molecules(filter(is_data, head), builder)
    if len(header.headings) == 1:
        builder.notes.give("the heading was skipped", header.first_line)
    return read_table(head, header, builder)


def read_table(head: Head, header: columns.Header, builder: Builder) -> Iterator[Structure]:
    columns.note_other_columns(header, builder.notes)
    return _molecules(columns.cells_below(head, header, builder.notes), builder)


def _molecules(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    from treespecies.chemistry.molecules import read_smiles

    return molecules.read_records(_records(lines, builder.notes), read_smiles, builder)


def _records(lines: Iterable[Line], notes: Notes) -> Iterator[Line]:
    """Yield the SMILES of each line or cell, with any extension."""
    for number, line in lines:
        text, extension, rest = _parts(line)
        if _HEADING.match(line.strip()):
            notes.give("the heading was skipped", number)
            continue
        if rest or (extension and not _OF_STEREOCHEMISTRY.fullmatch(extension)):
            notes.give("the names, and all else after the SMILES, were dropped", number)
        if text or extension or rest:
            yield number, f"{text} {extension}".rstrip() if text else line.strip()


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
