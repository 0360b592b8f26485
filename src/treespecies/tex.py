"""Text and exact numbers as TeX."""

from fractions import Fraction

from treespecies.numerals import full_text

_ESCAPES = {
    **{character: f"\\{character}" for character in "#%&"},
    # The default fonts draw other glyphs in these places; the typewriter font has them all.
    **{character: f"\\texttt{{\\char{ord(character)}}}" for character in "$\\{}_^~\"`'<>|"},
    "-": "-{}",
    ",": ",{}",
}


def escape(text: str) -> str:
    """Return text that TeX prints as typed."""
    return "".join(_ESCAPES.get(character, character) for character in text)


def number(value: int | Fraction) -> str:
    """Return an exact number for math mode."""
    if value.denominator == 1:
        return full_text(value)
    sign = "-" if value < 0 else ""
    return f"{sign}\\frac{{{full_text(abs(value.numerator))}}}{{{full_text(value.denominator)}}}"
