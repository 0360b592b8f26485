"""A tally as a bar chart."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from fractions import Fraction

from treespecies.drawing import limits
from treespecies.drawing.charts import canvas
from treespecies.errors import InputError
from treespecies.files import PathLike
from treespecies.numerals import decimal_exponent

_INCHES_A_LABEL = 0.17


def bar_chart(
    bars: Mapping[int | str, int | Fraction], path: PathLike, name: str, quantity: str, title: str
) -> None:
    """Whole numbers stand at their places on an axis. Texts label bars that lie on their side."""
    if not any(bars.values()):
        raise InputError("there is nothing to draw: the family is empty")
    # Counts can be far beyond the range of floats.
    exponent = decimal_exponent(Fraction(max(bars.values())))
    if -3 < exponent < 5:
        exponent = 0
    lengths = [float(number / Fraction(10) ** exponent) for number in bars.values()]
    is_whole = quantity == "count" and not exponent
    quantity += f" / $10^{{{exponent}}}$" if exponent else ""
    if all(isinstance(key, int) for key in bars):
        axes = canvas.new_axes(path, name, quantity, "")
        axes.bar(list(bars), lengths, color="#0072B2", width=0.8 if len(bars) < 100 else 1)
        axes.locator_params("x", integer=True, min_n_ticks=1)
        axes.locator_params("y", integer=is_whole)
    else:
        limits.LABELLED_BARS.check(len(bars))
        axes = canvas.new_axes(path, quantity, name, "")
        axes.figure.set_size_inches(
            5 + 0.06 * max(len(str(key)) for key in bars), 1.6 + _INCHES_A_LABEL * len(bars)
        )
        axes.barh(list(bars), lengths, color="#0072B2")
        axes.set_ylim(len(bars) - 0.4, -0.6)
        axes.tick_params("y", labelsize=8)
        axes.locator_params("x", integer=is_whole)
    axes.set_axisbelow(True)
    axes.set_title(textwrap.fill(title, 60), fontsize=10)
    canvas.finish(axes, path)
