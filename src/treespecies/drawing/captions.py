"""The caption under a tree or forest: its S and P."""

from __future__ import annotations

from fractions import Fraction

from treespecies.drawing.picture import Words
from treespecies.numerals import full_text, scientific
from treespecies.structures.access import factors_of
from treespecies.structures.forest import Forest
from treespecies.structures.tree import CompositeGraph, RootedTree

_SIZE = 9
# Each piece is (HTML, TeX).
_SUBSCRIPTS = {Forest: ("<sub><i>f</i></sub>", "_f"), RootedTree: ("<sub>o</sub>", "_\\circ")}


def caption(item: object) -> Words | None:
    if not isinstance(item, CompositeGraph):
        return None
    subscript = _SUBSCRIPTS.get(type(item), ("", ""))
    markups, texs, length = [], [], 0
    for letter, value in zip("SP", factors_of(item)):
        if value is not None:
            markup, tex, characters = _equals(value)
            markups.append(f"<i>{letter}</i>{subscript[0]} {markup}".replace("-", "\N{MINUS SIGN}"))
            texs.append(f"${letter}{subscript[1]} {tex}$")
            length += characters + (6 if subscript[0] else 5)
    return Words(", ".join(markups), ", ".join(texs), _SIZE, 0.6 * _SIZE * length)


def _equals(value: int | Fraction) -> tuple[str, str, int]:
    """The relation and the value in HTML and TeX, and the number of characters that show."""
    if max(abs(value.numerator), value.denominator) < 10**12:
        digits = full_text(value)
        return f"= {digits}", f"= {digits}", len(digits)
    mantissa, exponent = scientific(value, 4).replace("+", "").split("e")
    return (
        f"\N{ALMOST EQUAL TO} {mantissa}\N{MULTIPLICATION SIGN}10<sup>{exponent}</sup>",
        f"\\approx {mantissa}\\times10^{{{exponent}}}",
        len(mantissa + exponent) + 4,
    )
