"""Prüfer sequences with nodes from 1, as most textbooks have them."""

from __future__ import annotations

from collections.abc import Iterator

from treespecies.formats.building import Builder
from treespecies.formats.kinds import Structure
from treespecies.formats.known import prufer
from treespecies.formats.record import Format, Holds
from treespecies.formats.text import number_rows
from treespecies.formats.text.lines import Head


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    return (prufer.tree_of(row, 1, builder) for row in number_rows.rows(head))


FORMAT = Format("prufer1", (), Holds(0), prufer.evidence, read, needs_request=True)
