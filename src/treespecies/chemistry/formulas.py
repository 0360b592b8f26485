"""Molecular formulas, as people type them."""

from __future__ import annotations

import re
from collections import Counter

from treespecies.chemistry.atoms import ELEMENTS, atoms_in_smiles
from treespecies.errors import Notes, ParseError

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
# An element or a closing bracket, with any count; or any other sign.
_TOKEN = re.compile(r"([A-Z][a-z]?|[)\]])\s*+([0-9]*)|\S")
# As in n-C4H10 and CH3(CH2)nCH3.
_NAME_OR_VARIABLE = re.compile(r"^\s*[a-z]+-|[A-Z].*[)\]][a-z]")
# Each matches at the first sign that a formula cannot have: as in C4H8-10, [13C]H4 and C2H7N.HCl.
_RANGE = re.compile(r"(?<=[0-9])\s*(?:[-~:\u2013\u2014]|\.\.|to)\s*[0-9]")
_MASS_NUMBER = re.compile(r"(?:(?<=[(\[^])[0-9]+|\^[0-9]+|^[0-9]{2}(?=[CNO])|[⁰¹²³⁴⁵⁶⁷⁸⁹]+)[A-Z]")
_SECOND_MOLECULE = re.compile(r".\s*[0-9.]*\s*[A-Z(\[]")
_CLOSING = {"(": ")", "[": "]"}
_LONGEST_FORMULA, _LONGEST_COUNT = 10_000, 6
_EXAMPLE = "a formula looks like C6H12O6 or (CH3)2CHOH"


def read_formula(text: str) -> dict[str, int]:
    """The number of atoms of each element, in Hill's order."""
    if not isinstance(text, str):
        raise TypeError(f"a formula is a text such as 'C6H12O6', not {type(text).__name__}")
    if len(text) > _LONGEST_FORMULA:
        raise ParseError(f"a formula has at most {_LONGEST_FORMULA:,} characters; {_EXAMPLE}")
    # The whole formula, and then each group whose bracket is open.
    groups: list[tuple[str, Counter[str]]] = [("", Counter())]
    for token in _TOKEN.finditer(text.translate(_SUBSCRIPTS)):
        sign, digits = token[1] or token[0], token[2] or "1"
        if digits[0] == "0" or len(digits) > _LONGEST_COUNT:
            raise _error(text, token.start(2), f"{digits:.20} is no count; oxygen is the letter O")
        if sign in _CLOSING:
            groups.append((_CLOSING[sign], Counter()))
        elif sign == groups[-1][0]:
            for element, count in groups.pop()[1].items():
                groups[-1][1][element] += count * int(digits)
        elif sign in ELEMENTS:
            groups[-1][1][sign] += int(digits)
        elif not (token.start() and _is_bond(text, token)):
            raise _error(text, token.start(), _cause(text, token.start(), sign))
    counts = groups[0][1]
    if len(groups) > 1 or not counts:
        raise _error(text, len(text), f"{groups[-1][0] or 'an element'} is missing; {_EXAMPLE}")
    first = ("C", "H") if "C" in counts else ()
    return {each: counts[each] for each in (*first, *sorted(counts)) if each in counts}


def _is_bond(text: str, token: re.Match[str]) -> bool:
    """A dash that leads to no atom is a charge."""
    return token[0] in "-=≡" and bool(re.match(r"\s*[A-Za-z(\[]", text[token.end() :]))


def _error(text: str, place: int, cause: str) -> ParseError:
    return ParseError(f"the formula {text!r:.60}, column {place + 1}: {cause}")


def mention_smiles(text: str) -> None:
    """A SMILES such as CC(=O)O is a valid formula too, but without its hydrogens."""
    counts, atoms = read_formula(text), atoms_in_smiles(text.strip())
    # Unlike a formula, it repeats the symbol of an element, or shows a bond.
    if "H" not in counts and (atoms > len(counts) or (atoms and "=" in text)):
        Notes().give(
            f"{text!r:.60} looks like a SMILES, and is taken as the formula {formula_text(counts)}"
            "; a formula must state its hydrogens"
        )


def _cause(text: str, place: int, sign: str) -> str:
    if atoms_in_smiles(text.strip()) > 1 and re.search(r"[#@/\\]|c1", text):
        return f"this looks like a SMILES, but {_EXAMPLE}"
    if _RANGE.match(text, place):
        return "a range of counts is no formula, so ask for each formula by itself"
    if (sign in ("D", "T") and not _with_right_case(text)) or _MASS_NUMBER.match(text, place):
        return "isotopes are not told apart, so write H for D and T, and leave out mass numbers"
    if sign in ".·•∙⋅*" and _SECOND_MOLECULE.match(text, place):
        return "a salt or a hydrate is several molecules, so give the formula of one of them"
    if sign in "+-⁺⁻−":  # noqa: RUF001
        return "only neutral molecules are counted, so leave out the charge"
    if not (sign.isascii() and sign.isalpha()):
        return f"{sign!r} is out of place; {_EXAMPLE}"
    if guess := _with_right_case(text):
        return f"{sign} is no element, since the case of letters matters: did you mean {guess}?"
    return f"{sign} is no element; {_EXAMPLE}"


def _with_right_case(text: str) -> str | None:
    """Take each letter for an element, but for the common symbols of two."""
    if _NAME_OR_VARIABLE.search(text):
        return None
    pieces = re.split(r"(?i)(cl|br|si|[a-z])", text)
    pieces[1::2] = map(str.capitalize, pieces[1::2])
    return "".join(pieces) if ELEMENTS.issuperset(pieces[1::2]) else None


def formula_text(counts: dict[str, int]) -> str:
    return "".join(f"{element}{count if count > 1 else ''}" for element, count in counts.items())
