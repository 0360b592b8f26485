"""A picture of the ring."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from treespecies.asep import limits
from treespecies.drawing.charts.canvas import finish, new_axes
from treespecies.errors import InputError
from treespecies.files import PathLike
from treespecies.numerals import whole_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_ring(sites: int, occupied: Iterable[int], path: PathLike | None = None) -> Figure:
    """Draw a configuration with its possible hops.

    Parameters
    ----------
    sites : int
        From 3 to 200.
    occupied : iterable of int
        The sites with a particle. They count from 0, clockwise from the top.
    path : str or path-like, optional
        A .png, .svg or .pdf file to save it to.

    Returns
    -------
    matplotlib.figure.Figure
        The plot.

    Raises
    ------
    InputError
        If a site is not on the ring.
    MissingExtraError
        Without matplotlib.

    Examples
    --------
    >>> figure = asep.plot_ring(8, [0, 1, 5], "ring.svg")
    """
    import numpy as np

    filled = {whole_number(site, "a site") for site in occupied}
    limits.PLOTTED_SITES.check(whole_number(sites, "the number of sites", 3))
    if max(filled, default=0) >= sites:
        raise InputError(f"the sites are 0 to {sites - 1}, so {max(filled)} is not one")
    axes = new_axes(path, "", "", "")
    axes.figure.set_size_inches(3.6, 3.6)
    axes.set(aspect="equal", xlim=(-1.35, 1.35), ylim=(-1.35, 1.35))
    axes.set_axis_off()

    def point(site: Any, radius: Any) -> Any:
        return radius * np.sin(2 * np.pi * site / sites), radius * np.cos(2 * np.pi * site / sites)

    line = {"color": "black", "linewidth": 1}
    for radius in (0.8, 1):
        axes.plot(*point(np.linspace(0, sites, 361), radius), **line)
    for site in range(sites):
        axes.plot(*point(site + 0.5, np.array([0.8, 1])), **line)
    for site in filled:
        axes.plot(*point(site, 0.9), "o", color="black", markersize=min(9, 300 / sites))
        for step, name in ((1, "$p$"), (-1, "$q$")):
            if (site + step) % sites not in filled:
                arrow = {"arrowstyle": "-|>", "connectionstyle": f"arc3,rad={-0.6 * step}", **line}
                ends = point(site + 0.9 * step, 1.01), point(site + 0.1 * step, 1.01)
                axes.annotate("", *ends, arrowprops=arrow)
                axes.text(*point(site + step / 2, 1.2), name, ha="center", va="center")
    return finish(axes, path)
