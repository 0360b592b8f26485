"""Node-link JSON with three more keys: the Newick text, S and P."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain

from treespecies.formats import chunks, tables
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, Evidence, Sample
from treespecies.formats.graph_data import to_json
from treespecies.formats.known import json
from treespecies.formats.record import Format, Holds
from treespecies.formats.rows import Row, row_of


def evidence(sample: Sample) -> Evidence:
    """Nothing needs to tell this from other node-link JSON."""
    return min(json.evidence(sample), FITS)


def _summarised(row: Row, graph: str) -> str:
    """S and P are strings, which no JSON reader rounds."""
    text, factor, count = row
    text, factor = "" if text == "[]" else text, f'"{factor}"' if factor else "null"
    return f'{{"newick": "{text}", "S": {factor}, "P": "{count}", {graph[1:]}'


def _lines_of(run: Run) -> Iterator[str]:
    if run.has_numbered_blocks:
        return map(_summarised, tables.rows_of(run), json.lines_of(run))
    return (_summarised(row_of(member), to_json(member)) for member in run.members)


def _write(runs: Iterator[Run]) -> Iterator[str]:
    return chunks.joined(chain.from_iterable(map(_lines_of, runs)))


FORMAT = Format(
    "jsonl", ("ndjson",), Holds.AS_NEWICK, evidence, json.read, _write, colors_from="attributes"
)
