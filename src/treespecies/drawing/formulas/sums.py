"""Sums of diagrams: signs, coefficients and diagrams on one axis, broken into lines.

Every piece has its axis at height 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from treespecies.drawing.diagrams.arrangement import bracketed, in_a_row, in_brackets, lines_below
from treespecies.drawing.formulas.equation import Equation
from treespecies.drawing.formulas.numeric import Coefficient
from treespecies.drawing.picture import Label, Picture, Stroke
from treespecies.drawing.words import BASELINE, MINUS, Run, Words, runs_of

_SIZE = 11
# A minus sign, and so the axis, is a quarter of an em above the baseline.
_ON_AXIS = 1j * _SIZE * (BASELINE - 0.25)
_GAP = 4.5
_LINE_GAP = 9.0
_TEXT_WIDTH = 450.0
_WIDEST_LIST = 220


class Term(NamedTuple):
    coefficient: Coefficient
    diagram: Picture
    caption: Sequence[Words]


def listed_in_brackets(trees: Sequence[Picture]) -> Picture:
    """A forest as the paper's formulas have it: its trees in a row, with commas."""
    if not trees or sum(tree.extent().real + 9 for tree in trees) > _WIDEST_LIST:
        return bracketed(trees)
    pieces = [piece for tree in trees for piece in (_text([Run(",")]), tree.centred_at(0))]
    row = in_a_row(pieces[1:], 2.5)
    height = max(tree.extent().imag for tree in trees)
    frame = Picture(strokes=[Stroke.through([-0.5j * height, row.extent().real + 0.5j * height])])
    row.strokes += in_brackets(frame, 4.5, max(2.5, 7 - height / 2)).strokes[1:]
    return row


def sum_picture(
    terms: Sequence[Term], equation: Equation | None, columns: int | None, width: float | None
) -> Picture:
    function = [_text(runs_of(equation.function))] if equation else []
    pieces = [_term(term, function, not place) for place, term in enumerate(terms)]
    pieces = pieces or [_text([Run("0")])]
    head = _head(equation) if equation else None
    indent = head.extent().real + _GAP if head else 0.0
    is_enclosed = head is not None and len(pieces) > 1
    widths = [piece.extent().real + _GAP for piece in pieces]
    # A very long sum takes the shape of a page.
    room = width or max(_TEXT_WIDTH, 0.85 * (sum(widths) * _mean_height(pieces)) ** 0.5)
    room -= 14 * is_enclosed
    rows: list[tuple[float, Picture]] = []
    times = None
    if head and not columns and sum(widths) + indent > room and 2 * max(widths) + indent > room:
        # The terms do not fit beside the left side, so they start below it.
        times = _text([Run("\N{MULTIPLICATION SIGN}")])
        rows, head, indent = [(0, head)], None, times.extent().real + _GAP
    breaks = [*range(0, len(pieces), columns)] if columns else _breaks(widths, room - indent)
    lines = [pieces[start:end] for start, end in zip(breaks, [*breaks[1:], None])]
    if is_enclosed:
        reach = max(_reach(piece) for piece in [*lines[0], *lines[-1]]) + 1.5
        lines[0].insert(0, _parenthesis(reach, -1))
        lines[-1].append(_parenthesis(reach, 1))
    for place, line in enumerate(lines):
        row = in_a_row(line, _GAP)
        if head and not place:
            rows.append((0, in_a_row([head, row], _GAP)))
        elif times and not place:
            rows.append((0, in_a_row([times, row], _GAP)))
        else:
            rows.append((indent + 8 * bool(is_enclosed and place), row))
    return _stacked(rows)


def _text(runs: Sequence[Run], height: float = 0) -> Picture:
    return Picture(labels=[Label(_ON_AXIS + 1j * height, Words.math(runs, _SIZE))])


def _quotient(above: Sequence[Run], below: Sequence[Run]) -> Picture:
    if not below:
        return _text(above)
    descends = any(run.script == "sub" or not run.text.isdigit() for run in above)
    picture = _text(above, 7.6 if descends else 6.2)
    picture.add(_text(below, -8.6 if any(run.script == "sup" for run in below) else -7.6), 0)
    half = picture.extent().real / 2 + 1
    picture.strokes.append(Stroke.through([-half, half]))
    return picture


def _head(equation: Equation) -> Picture:
    above, below = equation.factor
    sign = [_text([Run(MINUS)])] if above.startswith("-") else []
    factor = _quotient(runs_of(above.removeprefix("-")), runs_of(below))
    left = _quotient(*map(runs_of, equation.left))
    return in_a_row([left, _text([Run("=")]), in_a_row([*sign, factor], 1)], _GAP)


def _term(term: Term, function: list[Picture], is_first: bool) -> Picture:
    (sign, above, below), diagram = term.coefficient, term.diagram.centred_at(0)
    lines_below(diagram, term.caption, 1j * diagram.bounds()[0].imag)
    factors = [_quotient(above, below)] if above else []
    body = in_a_row([*factors, *function, diagram], 0.7 if function else 3.5)
    if is_first and sign > 0:
        return body
    return in_a_row([_text([Run("+" if sign > 0 else MINUS)]), body], 1 if is_first else _GAP)


def _reach(picture: Picture) -> float:
    low, high = picture.bounds()
    return max(high.imag, -low.imag)


def _mean_height(pieces: Sequence[Picture]) -> float:
    return sum(piece.extent().imag + _LINE_GAP for piece in pieces) / len(pieces)


def _parenthesis(reach: float, side: int) -> Picture:
    top, bulge = 1j * reach, side * min(6.5, 2.5 + reach / 6)
    return Picture(strokes=[Stroke([(top,), (bulge + top * 0.45, bulge - top * 0.45, -top)])])


def _breaks(widths: Sequence[float], room: float) -> list[int]:
    """The first term of each line. The lines are as few as can be, and then as equal."""

    def filled(length: float) -> list[int]:
        starts, used = [0], 0.0
        for place, width in enumerate(widths):
            if used and used + width > length:
                starts.append(place)
                used = 0
            used += width
        return starts

    count = len(filled(room))
    while room > 10 and len(filled(0.97 * room)) == count < len(widths):
        room *= 0.97
    return filled(room)


def _stacked(rows: Sequence[tuple[float, Picture]]) -> Picture:
    """Set lines below each other, each with its indent."""
    picture, top = Picture(), 0.0
    for indent, row in rows:
        low, high = row.bounds()
        picture.add(row, complex(indent, top - high.imag))
        top -= (high - low).imag + _LINE_GAP
    return picture
