"""Text and exact numbers as TeX."""

import unicodedata
from fractions import Fraction

from treespecies.numerals import full_text

_ESCAPES = {
    **{character: f"\\{character}" for character in "#%&"},
    # The default fonts draw other glyphs in these places; the typewriter font has them all.
    **{character: f"\\texttt{{\\char{ord(character)}}}" for character in "$\\{}_^~\"`'<>|"},
    "-": "-{}",
    ",": ",{}",
}

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon varphi chi psi omega"
)
_SYMBOLS = (
    "ϕphi ϵepsilon ϑvartheta µmu ℓell ±pm ∓mp ×times ÷div ·cdot ∘circ ≈approx ≠neq ≤leq ≥geq "  # noqa: RUF001
    "≡equiv ∼sim ≃simeq ≅cong ≪ll ≫gg ∝propto ∞infty ∂partial ∇nabla √surd ∑sum ∏prod ∫int ∈in "  # noqa: RUF001
    "∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∅emptyset ⊗otimes ⊕oplus →rightarrow ←leftarrow ↦mapsto "  # noqa: RUF001
    "↔leftrightarrow ⇒Rightarrow ⟨langle ⟩rangle •bullet"
)
# The capitals that TeX does not name look like these Latin letters.
_CAPITALS = "AB..EZH.IK.MN.O.P..T..X.."
_IN_MATH = {
    **{chr(0x3B1 + k): f"\\{name}" for k, name in enumerate(_GREEK.split())},
    **{
        chr(0x391 + k): f"\\{name.removeprefix('var').title()}" if c == "." else f"\\mathrm{{{c}}}"
        for k, (name, c) in enumerate(zip(_GREEK.split(), _CAPITALS))
    },
    **{symbol[0]: f"\\{symbol[1:]}" for symbol in _SYMBOLS.split()},
    **{raised: f"{{}}^{{{c}}}" for raised, c in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n")},
    **{lowered: f"{{}}_{{{c}}}" for lowered, c in zip("₀₁₂₃₄₅₆₇₈₉₊₋ₙ", "0123456789+-n")},
    "\N{GREEK SMALL LETTER OMICRON}": "o",
    "\N{MINUS SIGN}": "-",
    "\N{PRIME}": "{}'",
    "°": "{}^\\circ",
}
_IN_TEXT = {
    **{entry[0]: f"{{\\{entry[1:]}}}" for entry in "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL §S".split()},  # noqa: SIM905
    "\N{LATIN SMALL LETTER DOTLESS I}": "{\\i}",
    "\N{NO-BREAK SPACE}": "~",
    "\N{THIN SPACE}": "\\,",
    "\N{EN DASH}": "{--}",
    "\N{EM DASH}": "{---}",
    "\N{LEFT SINGLE QUOTATION MARK}": "{`}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "{'}",
    "“": "{``}",
    "”": "{''}",
    "…": "{\\dots}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
    )
)


def escape(text: str) -> str:
    """Return text that TeX prints as typed."""
    return "".join(_ESCAPES.get(character, character) for character in text)


def math_symbol(character: str) -> str | None:
    """Return a Greek letter or a sign for math mode, or None if it is neither."""
    return _IN_MATH.get(character)


def portable(text: str) -> str:
    """Escape text, and spell its accents, Greek and signs as pdflatex needs, with no package.

    Any other character stays as it is, so a result that is not ASCII needs another engine.
    """
    return "".join(map(_portable_character, unicodedata.normalize("NFC", text)))


def _portable_character(character: str) -> str:
    if character in _IN_MATH:
        return f"${{{_IN_MATH[character]}}}$"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        dotless = letter in "ij" and unicodedata.combining(accents[0]) == 230
        return f"\\{_ACCENTS[accents[0]]}{{{chr(92) * dotless}{letter}}}"
    return _IN_TEXT.get(character) or escape(character)


def number(value: int | Fraction) -> str:
    """Return an exact number for math mode."""
    if value.denominator == 1:
        return full_text(value)
    sign = "-" if value < 0 else ""
    return f"{sign}\\frac{{{full_text(abs(value.numerator))}}}{{{full_text(value.denominator)}}}"
