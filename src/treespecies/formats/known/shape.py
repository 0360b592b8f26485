"""Newick without labels, which DendroPy reads."""

from __future__ import annotations

from treespecies.formats import chunks
from treespecies.formats.evidence import FITS, Evidence, Sample
from treespecies.formats.known import newick
from treespecies.formats.record import Format, Holds


def evidence(sample: Sample) -> Evidence:
    """Nothing tells this from Newick, and nothing needs to."""
    return min(newick.evidence(sample), FITS)


def shape_line(text: str) -> str:
    """A lone node has an empty label, as ";" alone is no tree to others."""
    return f" {text}".replace(" 1;", " '';")[1:].replace("1", "") or "[]"


FORMAT = Format(
    "shape",
    (),
    Holds.ROOTS | Holds.ALL_FORESTS | Holds.ORDER,
    evidence,
    newick.read,
    chunks.respelling_writer(shape_line),
    colors_from="labels",
)
