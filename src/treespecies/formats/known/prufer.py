"""Prüfer sequences, with nodes from 0 as networkx has them, or from 1 where the text shows it.

Any row of small numbers is such a sequence, so the format is never guessed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice

import networkx as nx

from treespecies.errors import InputError, ParseError
from treespecies.formats.building import Builder
from treespecies.formats.evidence import FITS, HINTED, LOOK_AHEAD, NONE, Evidence, Sample
from treespecies.formats.kinds import ROOTED_KINDS, Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import number_rows
from treespecies.formats.text.lines import Head, Line


def evidence(sample: Sample) -> Evidence:
    """A list of sequences for one number of nodes is all that can point to the format."""
    rows = sample.number_rows
    if re.match(r"[({]+[0-9]", sample.first):
        rows = number_rows.first_rows(sample.lines)
    if not rows:
        return NONE
    # Two numbers are more often an edge.
    return HINTED if len(set(map(len, rows))) == 1 and len(rows[0]) > 2 else FITS


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    rows = number_rows.rows(head)
    ahead = list(islice(rows, LOOK_AHEAD))
    sequences = list(map(number_rows.numbers, ahead))
    # A tree of n nodes has n - 2 entries. Only one count has the node 0, and only the other has n.
    has_zero = any(0 in sequence for sequence in sequences)
    has_last = any(len(sequence) + 2 in sequence for sequence in sequences)
    if not has_zero and not has_last and any(_depends_on_first(row, builder) for row in ahead):
        builder.notes.give("the nodes were counted from 0; if they are from 1, say --from prufer1")
    first = 1 if has_last and not has_zero else 0
    return (tree_of(row, first, builder) for row in chain(ahead, rows))


def _depends_on_first(row: Line, builder: Builder) -> bool:
    return tree_of(row, 0, builder) != tree_of(row, 1, builder)


def tree_of(row: Line, first: int, builder: Builder) -> Structure:
    """The tree of a sequence whose nodes count from `first`."""
    if builder.kind in ROOTED_KINDS:
        raise InputError("a Prüfer sequence holds no root: read trees, and use rooted_at()")
    sequence = number_rows.numbers(row)
    nodes = len(sequence) + 2
    for place, entry in enumerate(sequence, 1):
        if not first <= entry < first + nodes:
            raise ParseError(
                f"line {row[0]}: not a Prüfer sequence: entry {place} is {entry}, "
                f"but must be from {first} to {first + nodes - 1}"
            )
    graph = nx.from_prufer_sequence([entry - first for entry in sequence])
    return builder.numbered(nodes, list(graph.edges), row[0])


FORMAT = Format("prufer", (), Holds(0), evidence, read, needs_request=True)
