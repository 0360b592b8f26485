"""An aligned table with S and P, for people to read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from treespecies.formats import tables
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.record import Format, Holds
from treespecies.formats.rows import Row


def evidence(sample: Sample) -> Evidence:
    return MARKED if re.match(r"newick +S +P$", sample.first) else NONE


def _lines(rows: Iterable[Row]) -> Iterator[str]:
    cells = ((text, factor or "-", count) for text, factor, count in rows)
    return tables.aligned(chain([tables.HEADER], cells))


FORMAT = Format("table", (), Holds.AS_NEWICK, evidence, write=tables.table_writer(_lines))
