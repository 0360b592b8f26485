"""Terms, as in sub(x,add{one,x}). The notation is in `structures.terms`, for MixedTree.parse."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import partial

from treespecies.errors import Notes, ParseError
from treespecies.formats import chunks, tables
from treespecies.formats.building import Builder
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, LIKELY, MARKED, NONE, POSSIBLE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import columns
from treespecies.formats.text.lines import Head, Line, is_data
from treespecies.structures.canonical.mixed import MixedSkeleton
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.labels.groupings import GroupingName
from treespecies.structures.ordered import OrderedTree
from treespecies.structures.terms import read_rows, term_of

_START = re.compile(r"\[\]$|\w++(?:@\w*+)?+\s*+(?:[({<;#]|$)", re.ASCII)
_FORK = re.compile(r"\w[({<]\s*+\w", re.ASCII)
_OTHER_START = re.compile(r"(?:di)?graph\b|\w*smiles$", re.IGNORECASE)
# Rows of digits, lone nodes of Newick, and Dyck words.
_TITLE_ABOVE_WORDS = re.compile(r".*+\n[0-9UD;\s]++")
_CHARACTERS_AHEAD = 20_000
# What the nodes of each kind can keep of their brackets.
_KEPT = {"mixed": {"multiset", "sequence", "cycle"}, "ordered": {"sequence"}, "plane": {"sequence"}}


COLUMN = columns.Column("term", ("term",), re.compile(r"\w++(?:@\w++)?\s*+[({<]").match)


def evidence(sample: Sample) -> Evidence:
    """The lines are terms, and have brackets. One such line above numbers is a title."""
    if not _START.match(sample.first):
        return NONE
    opening, with_branches = sample.opening[:_CHARACTERS_AHEAD], 0
    try:
        for _, row in read_rows(enumerate(opening.split("\n"))):
            with_branches += any(len(term.sizes) > 1 for term in row)
    except ParseError as error:
        is_cut_off = opening != sample.opening or not sample.is_whole
        if not (is_cut_off and "not closed" in str(error)):
            # If the text is a faulty one of ours, the reader has the message for it.
            is_ours = with_branches > 1 or all(map(_FORK.search, sample.lines))
            return POSSIBLE if is_ours else FITS
        with_branches += 1
    if not with_branches or _TITLE_ABOVE_WORDS.fullmatch(opening):
        return FITS
    # The first line may also start a graph in DOT, or head a column of molecules.
    return LIKELY if _OTHER_START.match(sample.first) else MARKED


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    return _built(read_rows(filter(is_data, head)), builder)


def read_table(head: Head, header: columns.Header, builder: Builder) -> Iterator[Structure]:
    # In our own tables, the other columns follow from the trees.
    if not is_our_header(header):
        columns.note_other_columns(header, builder.notes)
    cells = columns.cells_below(head, header, builder.notes)
    return _built((row for cell in cells for row in _rows_of(cell, builder.notes)), builder)


def is_our_header(header: columns.Header) -> bool:
    return header.headings[:3] == ["term", *tables.HEADER[1:]]


def _rows_of(cell: Line, notes: Notes) -> list[tuple[int, list[MixedSkeleton]]]:
    number, text = cell
    if text.lower() in ("total", "sum"):
        notes.give(f"{text} was read as a tree of one node; remove that row if it is none", number)
    if not (rows := list(read_rows(enumerate(text.split("\n"), number)))):
        raise ParseError(f"line {number}: {text!r:.40} is not a term; remove that row")
    return rows


def _built(
    rows: Iterable[tuple[int, list[MixedSkeleton]]], builder: Builder
) -> Iterator[Structure]:
    """By default each term is a mixed tree or, without its labels, a rooted tree."""
    asked, is_bare = builder.kind, builder.labels == "ignore"
    if asked is None:
        builder = Builder("rooted" if is_bare else "mixed", builder.labels, None, builder.notes)
    for line, terms in rows:
        if asked is None and len(terms) != 1:
            builder.notes.give(
                "a row holds several terms or none, and each term was read on its own; "
                "for forests say --kind rooted-forests (kind='rooted_forests')",
                line,
            )
        if not is_bare and not all(_keeps_brackets(term, builder.kind) for term in terms):
            builder.notes.give(
                f"the brackets were all read alike, for the kind {builder.kind}", line
            )
        bare = (Skeleton([1] * len(term.sizes), term.parents) for term in terms)
        yield from builder.row(list(bare if is_bare else terms), line)


def _keeps_brackets(term: MixedSkeleton, kind: str | None) -> bool:
    kept = _KEPT.get(kind or "", {"multiset"})
    return kept.issuperset(map(term.grouping, term.parents[1:]))


def _line(text: str, unmarked: GroupingName) -> str:
    return term_of(text, unmarked) or "[]"


def _write(runs: Iterator[Run]) -> Iterator[str]:
    for run in runs:
        is_ordered = issubclass(run.member_type, OrderedTree)
        encode = partial(_line, unmarked="sequence" if is_ordered else "multiset")
        yield from chunks.respelling_writer(encode)(iter([run]))


FORMAT = Format(
    "term",
    ("terms",),
    Holds.EVERYTHING,
    evidence,
    read,
    _write,
    colors_from="labels",
    needs=Holds.ROOTS | Holds.COLORS,
)
