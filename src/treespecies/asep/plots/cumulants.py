"""Plots of the cumulants in their regimes."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING

from treespecies.asep.arguments import checked_order
from treespecies.asep.plots.titles import ring_title
from treespecies.asep.regimes.asymptotes import REGIMES, asymptote
from treespecies.asep.regimes.crossover import crossover, small_phi_slope
from treespecies.asep.ring import Ring
from treespecies.drawing.charts.canvas import finish, new_axes
from treespecies.files import PathLike
from treespecies.progress import Progress, silent

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STYLES = {
    "ew": ("Edwards-Wilkinson", "#0072B2", ":"),
    "weak": ("weak asymmetry", "#56B4E9", "-"),
    "intermediate": ("intermediate", "#009E73", "-."),
    "strong": ("strong asymmetry", "#E69F00", "-"),
    "kpz": ("Kardar-Parisi-Zhang", "#D55E00", "--"),
}


def _signs(values: list[float]) -> str:
    """The signs along a curve, which a logarithmic axis hides."""
    runs = groupby("$+$" if value > 0 else "$-$" for value in values if value)
    return ": " + " then ".join(sign for sign, _ in runs) if any(values) else ""


def plot_regimes(
    ring: Ring, order: int, path: PathLike | None = None, *, progress: Progress | None = None
) -> Figure:
    """Plot |E_k| against the asymmetry, under the asymptotes. Open dots mark negative values.

    Parameters
    ----------
    ring : Ring
        Only its size and filling count.
    order : int
        The k of E_k.
    path : str or path-like, optional
        A .png, .svg or .pdf file to save it to.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    matplotlib.figure.Figure
        The plot.

    Raises
    ------
    InputError
        If the ring is empty or full, or the work is past a limit.
    MissingExtraError
        Without matplotlib.

    Examples
    --------
    >>> figure = asep.plot_regimes(asep.Ring(10, 5), 1)
    """
    import numpy as np

    order = checked_order(order)
    progress = progress or silent
    axes = new_axes(
        path, "asymmetry $1 - x$", f"$|E_{{{order}}}| / p$", ring_title(ring, rates=False)
    )

    def at(asymmetry: float) -> Ring:
        return Ring(ring.sites, ring.particles, 1, 1 - Fraction(f"{asymmetry:.6g}"))

    weakest, turn = 0.1 / ring.sites, 1 / math.sqrt(ring._filling.variance)
    points = np.geomspace(weakest, 1, 36)
    exact = np.zeros(len(points))
    for place, asymmetry in enumerate(points):
        exact[place] = at(asymmetry).cumulants(order, digits=4)[order]
        progress((place + 1) / len(points))
    for chosen, relation, face in ((exact > 0, ">", "black"), (exact < 0, "<", "white")):
        if chosen.any():
            dots = {"color": "black", "markerfacecolor": face, "markersize": 4, "zorder": 3}
            label = f"this ring, $E_{{{order}}} {relation} 0$"
            axes.loglog(points[chosen], abs(exact[chosen]), "o", label=label, **dots)
    spans = {
        "ew": (weakest, 60 / ring.sites),
        "weak": (weakest, turn),
        "intermediate": (6 / ring.sites, 4 * turn),
        "strong": (turn / 5, 0.999),
        "kpz": (turn / 2, 1),
    }
    for regime in REGIMES:
        name, color, dashes = _STYLES[regime]
        start, stop = spans[regime]
        span = np.geomspace(min(start, 1), min(stop, 1), 20 if regime == "strong" else 200)
        curve = [asymptote(at(asymmetry), order, regime) for asymmetry in span]
        label = f"{name} (conjecture)" if curve[0].conjecture else name
        heights = list(map(float, curve))
        axes.loglog(span, np.abs(heights), dashes, color=color, label=label + _signs(heights))
    axes.set_ylim(abs(exact[exact != 0]).min() / 5, abs(exact).max() * 5)
    axes.legend(fontsize="small")
    return finish(axes, path)


def plot_crossover(orders: Iterable[int] = range(2, 7), path: PathLike | None = None) -> Figure:
    """Plot |h_r(Phi)| with its conjectured behaviour at small Phi. The legend gives the signs.

    Parameters
    ----------
    orders : iterable of int
        The values of r, from 2.
    path : str or path-like, optional
        A .png, .svg or .pdf file to save it to.

    Returns
    -------
    matplotlib.figure.Figure
        The plot.

    Raises
    ------
    InputError
        If an order is below 2 or past the limit.
    MissingExtraError
        Without matplotlib.

    Examples
    --------
    >>> figure = asep.plot_crossover([2])
    """
    import numpy as np

    axes = new_axes(path, r"$\Phi$", r"$|h_r(\Phi)|$", "Crossover functions")
    phis = np.geomspace(0.05, 20, 27)
    for order in orders:
        heights = [float(crossover(order, f"{phi:.4g}", 4)) for phi in phis]
        axes.loglog(phis, np.abs(heights), label=f"$r$ = {order}{_signs(heights)}")
        if order > 2:
            small = phis[phis < 0.7]
            axes.loglog(
                small, abs(float(small_phi_slope(order))) * small ** (order - 1), "k:", linewidth=1
            )
    axes.plot([], [], "k:", linewidth=1, label=r"small $\Phi$ (conjecture)")
    axes.legend(fontsize="small")
    return finish(axes, path)
