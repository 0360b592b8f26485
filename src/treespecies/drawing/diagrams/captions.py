"""The caption under an item: its S and P, named statistics, or what the user's function says."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from treespecies.drawing.words import Run, Words, runs_of
from treespecies.errors import InputError
from treespecies.numerals import full_text, scientific
from treespecies.rules.index import NAMED_INDICES
from treespecies.rules.invariants.catalog import INVARIANTS
from treespecies.rules.spelling import value_text
from treespecies.rules.statistic import statistics
from treespecies.structures.access import OrderedStructure, Structure, factors_of, skeleton_of
from treespecies.structures.forest import Forest
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import CompositeGraph, RootedTree

_SIZE = 9
_SUBSCRIPTS: dict[type, list[Run]] = {
    Forest: [Run("f", True, "sub")],
    RootedTree: [Run("o", False, "sub")],
}


def is_ordinary(structure: object) -> bool:
    """Whether it is a tree with no composite node, so that its S is its P."""
    is_tree = isinstance(structure, CompositeGraph) and not isinstance(structure, Forest)
    return is_tree and max(skeleton_of(structure).sizes, default=1) == 1  # type: ignore[arg-type]


def factor_lines(structure: object) -> list[Words]:
    if not isinstance(structure, CompositeGraph):
        return []
    subscript = _SUBSCRIPTS.get(type(structure), [])
    factor, count = factors_of(structure)
    runs = [Run("P", True), *subscript, *_equals(count)]
    if factor is not None and not is_ordinary(structure):
        runs[:0] = Run("S", True), *subscript, *_equals(factor), Run(",\N{THIN SPACE} ")
    return [Words.math(runs, _SIZE)]


def named_lines(structure: object, names: Sequence[str]) -> list[Words]:
    """A line for each name: that of a statistic or an index, or S or P."""
    if not isinstance(structure, Structure | OrderedStructure | RootedForest):
        raise InputError(f"only trees and forests have statistics, not {type(structure).__name__}")
    values, lines = statistics(structure), []
    for name in names:
        if (letter := str(name).upper()) in ("S", "P"):
            factor = factors_of(structure)[letter == "P"]
            shown = runs_of(" undefined") if factor is None else _equals(factor)
            runs = [Run(letter, True), *_SUBSCRIPTS.get(type(structure), []), *shown]
            lines.append(Words.math(runs, _SIZE))
        elif name in INVARIANTS and not INVARIANTS[name].is_basic:
            value = NAMED_INDICES[name](structure)
            shown = (
                runs_of(f" \N{ALMOST EQUAL TO} {value:.6g}")
                if isinstance(value, float)
                else _equals(value)
            )
            lines.append(Words.math([Run(name.replace("_", " ")), *shown], _SIZE))
        elif name in values:
            # The counts of colours name the colours, and so explain themselves.
            head = "" if INVARIANTS[name].needs_colors else f"{name.replace('_', ' ')} = "
            lines += text_lines(head + value_text(values[name]))
        else:
            raise InputError(
                f"there is no caption {name!r:.40} here, only S, P, {', '.join(values)} "
                "and the names of indices"
            )
    return lines


def text_lines(caption: object) -> list[Words]:
    """What a function returned, as typed. None is no caption."""
    if caption is None:
        return []
    text = full_text(caption) if type(caption) in (int, Fraction) else str(caption)  # type: ignore[arg-type]
    return [Words.plain(line, _SIZE) for line in text.splitlines() if line.strip()]


def _equals(value: int | Fraction) -> list[Run]:
    if max(abs(value.numerator), value.denominator) < 10**12:
        return runs_of(f" = {full_text(value)}")
    mantissa, exponent = scientific(value, 4).replace("+", "").split("e")
    return runs_of(f" \N{ALMOST EQUAL TO} {mantissa} \N{MULTIPLICATION SIGN} 10^{{{exponent}}}")
