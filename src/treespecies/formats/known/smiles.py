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
_CELLS_OF_AN_EXTENSION = re.compile(r"(\S++)[ \n]++(\|[^|]*+\|)$", re.MULTILINE)


def _parts(line: str) -> tuple[str, str, str]:
    match = _PARTS.match(line.strip())
    assert match
    return match[1], match[2] or "", match[3]


def _atoms_at_the_start(line: str) -> int:
    return atoms_in_smiles(_parts(line)[0])


def _mended(cells: list[str], header: columns.Header) -> list[str]:
    """A .smi file may indent a row, put spaces before a name, and not quote an extension."""
    place, width = header.place, len(header.headings)
    if place == 0 and header.delimiter == "\t" and len(cells) > width and not cells[0]:
        cells = cells[1:]
    if place == 0 and len(cells) == 1 and width > 1:
        text, extension, name = _parts(cells[0])
        return [f"{text} {extension}".rstrip(), name]
    return cells[:place] + _with_whole_extension(cells[place:], header.delimiter)


def _with_whole_extension(cells: list[str], delimiter: str) -> list[str]:
    """Join the first cells, if they are a SMILES and its extension.

    The commas of CC=CC=CC |c:1,3| cut it into two cells, and a tab before the first bar does too.
    """
    # Line breaks mark the ends of the cells for the pattern.
    match = _CELLS_OF_AN_EXTENSION.match("\n".join(cells))
    if not match:
        return cells
    smiles, extension = match[1], match[2].replace("\n", delimiter)
    cells_joined = match[0].count("\n") + 1
    return [f"{smiles} {extension}", *cells[cells_joined:]]


COLUMN = columns.Column(
    "smiles",
    ("smiles", "isomeric[ _]?smiles", "canonical[ _]?smiles"),
    _atoms_at_the_start,
    is_unmistakable=False,
    mended=_mended,
)


def evidence(sample: Sample) -> Evidence:
    """A SMILES with its name looks like an edge, so mostly the extension or an option tells."""
    text, _, _ = _parts(sample.first)
    is_whole = text.count("(") == text.count(")") and not sample.first.endswith(";")
    if is_whole and _ATOMS_AND_A_BRANCH.match(text):
        return MARKED
    if "smiles" in sample.first.lower() and (header := columns.find_header(sample.head, COLUMN)):
        return HINTED if any(map(COLUMN.is_tree, header.first_cells(sample.head))) else FITS
    if not (atoms_in_smiles(text) or _HEADING.match(sample.first)):
        return FITS
    atoms = [_atoms_at_the_start(line) for line in sample.lines if not _HEADING.match(line)]
    # A real file may have a few faulty lines, and a single letter is more often a name.
    return HINTED if 10 * atoms.count(0) <= len(atoms) and max(atoms, default=0) > 1 else FITS


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    header = columns.find_header(head, COLUMN)
    # Files that were joined may have molecules above a heading.
    if not header or any(_atoms_at_the_start(text) for _, text in header.titles(head)):
        return _molecules(_without_names(filter(is_data, head), builder.notes), builder)
    if len(header.headings) == 1:
        builder.notes.give("the heading was skipped", header.first_line)
    return read_table(head, header, builder)


def read_table(head: Head, header: columns.Header, builder: Builder) -> Iterator[Structure]:
    columns.note_other_columns(header, builder.notes)
    cells = columns.cells_below(head, header, builder.notes)
    # Where names have a column of their own, a cell such as "NO DATA" is no molecule with a name.
    is_list = len(header.headings) == 1
    return _molecules(_without_names(cells, builder.notes) if is_list else cells, builder)


def _molecules(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    from treespecies.chemistry.molecules import read_smiles

    return molecules.read_records(lines, read_smiles, builder)


def _without_names(lines: Iterable[Line], notes: Notes) -> Iterator[Line]:
    """Yield the SMILES of each line or cell, with any extension."""
    for number, line in lines:
        text, extension, rest = _parts(line)
        if _HEADING.match(line.strip()):
            notes.give("the heading was skipped", number)
            continue
        if rest:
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
