"""A tally as a bar chart."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from treespecies.drawing import limits
from treespecies.drawing.charts import canvas
from treespecies.errors import InputError
from treespecies.files import PathLike
from treespecies.numerals import decimal_exponent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INCHES_A_LABEL, _BLUE = 0.17, "#0072B2"
_MOST_BARS, _BINS = 300, 80


def bar_chart(
    bars: Mapping[Any, int | Fraction], path: PathLike, name: str, quantity: str, title: str
) -> None:
    """Numbers stand at their places on an axis. Texts label bars that lie on their side."""
    if not any(bars.values()):
        raise InputError("there is nothing to draw: the family is empty")
    # Counts can be far beyond the range of floats.
    exponent = decimal_exponent(Fraction(max(bars.values())))
    if -3 < exponent < 5:
        exponent = 0
    lengths = [float(number / Fraction(10) ** exponent) for number in bars.values()]
    is_whole = quantity == "count" and not exponent
    quantity += f" / $10^{{{exponent}}}$" if exponent else ""
    places = [_place(key) for key in bars if not isinstance(key, str)]
    if places:
        axes = canvas.new_axes(path, name, quantity, "")
        _numeric_bars(axes, places, lengths)
        axes.locator_params("y", integer=is_whole)
    else:
        limits.LABELLED_BARS.check(len(bars))
        axes = canvas.new_axes(path, quantity, name, "")
        axes.figure.set_size_inches(
            5 + 0.06 * max(len(str(key)) for key in bars), 1.6 + _INCHES_A_LABEL * len(bars)
        )
        axes.barh(list(bars), lengths, color=_BLUE)
        axes.set_ylim(len(bars) - 0.4, -0.6)
        axes.tick_params("y", labelsize=8)
        axes.locator_params("x", integer=is_whole)
    axes.set_axisbelow(True)
    axes.set_title("\n".join(textwrap.fill(line, 60) for line in title.splitlines()), fontsize=10)
    canvas.finish(axes, path)


def _place(value: float | Fraction) -> float:
    """matplotlib takes neither Fractions nor long integers."""
    if not -sys.float_info.max <= value <= sys.float_info.max:
        raise InputError("the values are too large for an axis: write them as a table")
    return value if isinstance(value, int) and abs(value) < 2**53 else float(value)


def _numeric_bars(axes: Axes, places: list[float], lengths: list[float]) -> None:
    """Real values lie unevenly, so many of them are gathered into bins."""
    is_whole = all(isinstance(place, int) for place in places)
    if is_whole:
        axes.locator_params("x", integer=True, min_n_ticks=1)
    if is_whole and len(places) <= _MOST_BARS:
        axes.bar(places, lengths, color=_BLUE, width=0.8 if len(places) < 100 else 1)
    elif is_whole or len(places) <= _MOST_BARS:
        axes.vlines(places, 0, lengths, color=_BLUE)
        axes.set_ylim(bottom=0)
    else:
        axes.hist(places, _BINS, weights=lengths, color=_BLUE)
        axes.set_ylabel(f"{axes.get_ylabel()}, in each of {_BINS} bins")
