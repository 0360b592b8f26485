"""A LaTeX table with S and P."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from treespecies import tex
from treespecies.formats import tables
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.record import Format, Holds
from treespecies.formats.rows import Row

_COLOR = re.compile(r"&\w+")


def evidence(sample: Sample) -> Evidence:
    return MARKED if sample.first.startswith("\\begin{tabular}") else NONE


def _lines(rows: Iterable[Row]) -> Iterator[str]:
    yield from ("\\begin{tabular}{lrr}", "Newick & $S$ & $P$ \\\\", "\\hline")
    for text, factor, count in rows:
        text = _COLOR.sub(lambda color: tex.escape(color[0]), text) if "&" in text else text
        yield f"\\texttt{{{text}}} & {f'${factor}$' if factor else '--'} & ${count}$ \\\\"
    yield "\\end{tabular}"


FORMAT = Format("latex", ("tex",), Holds.AS_NEWICK, evidence, write=tables.table_writer(_lines))
