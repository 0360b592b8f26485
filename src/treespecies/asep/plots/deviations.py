"""Plots of E(gamma) and G(j)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sized
from fractions import Fraction
from typing import TYPE_CHECKING

from treespecies.asep.arguments import (
    Number,
    checked_current,
    checked_gamma,
)
from treespecies.asep.plots.titles import ring_title
from treespecies.asep.ring import Ring
from treespecies.drawing.charts.canvas import finish, new_axes
from treespecies.errors import InputError
from treespecies.files import PathLike
from treespecies.progress import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 81


def _spread(ends: tuple[Number, Number], read: Callable[[Number], Fraction]) -> list[Fraction]:
    if isinstance(ends, str) or not isinstance(ends, Sized) or len(ends) != 2:
        raise TypeError(f"a range is a pair such as (-0.1, 0.1), not {ends!r:.40}")
    low, high = sorted(map(read, ends))
    if low == high:
        raise InputError("the two ends of a range must differ")
    return [low + (high - low) * place / (_POINTS - 1) for place in range(_POINTS)]


def _telling_range(ring: Ring) -> tuple[float, float]:
    """Both zeros of E, 0 and log x, unless a jam stretches a plateau between them."""
    slow, fast = sorted(ring._float_rates())
    width, fewer = math.log(fast / slow) if slow else math.inf, ring._filling.fewer
    # In a jam, E levels off as exp(n gamma).
    if width * fewer > 30:
        low, high = -6 / fewer, 1.5 / fewer
    else:
        high = min(max(width / 4, 2 / fewer if fewer < 10 or width < 1e-9 else 0), 0.6)
        low = -width - high
    return (low, high) if ring.p >= ring.q else (-high, -low)


def plot_generating_function(
    ring: Ring,
    path: PathLike | None = None,
    *,
    progress: Progress | None = None,
    gammas: tuple[Number, Number] | None = None,
    method: str = "roots",
) -> Figure:
    """Plot E(gamma).

    Parameters
    ----------
    ring : Ring
        With numbers as rates, and both particles and holes.
    path : str or path-like, optional
        A .png, .svg or .pdf file to save it to.
    progress : callable, optional
        Called with the share of the work that is done.
    gammas : pair of numbers, optional
        The range. By default it shows both zeros of E, or for a large ring the bend into the jam.
    method : {"roots", "matrix"}
        As in `Ring.generating_function`.

    Returns
    -------
    matplotlib.figure.Figure
        The plot.

    Raises
    ------
    InputError
        If the ring or the range is past a limit.
    MissingExtraError
        Without matplotlib.

    Examples
    --------
    >>> figure = asep.plot_generating_function(asep.Ring(6, 3), gammas=(-1, 1))
    """
    axes = new_axes(path, r"$\gamma$", r"$E(\gamma)$", ring_title(ring))
    points = _spread(_telling_range(ring) if gammas is None else gammas, checked_gamma)
    energies = ring.generating_function(points, method=method, progress=progress)
    if energies.min() <= 0 <= energies.max():
        axes.axhline(0, color="gray", linewidth=0.6)
    axes.plot(list(map(float, points)), energies, color="black")
    return finish(axes, path)


def plot_large_deviation(
    ring: Ring,
    path: PathLike | None = None,
    *,
    progress: Progress | None = None,
    currents: tuple[Number, Number] | None = None,
    method: str = "roots",
) -> Figure:
    """Plot G(j), and mark the mean current.

    Parameters
    ----------
    ring : Ring
        With numbers as rates, and both particles and holes.
    path : str or path-like, optional
        A .png, .svg or .pdf file to save it to.
    progress : callable, optional
        Called with the share of the work that is done.
    currents : pair of numbers, optional
        The range. By default it has the slopes that `plot_generating_function` shows.
    method : {"roots", "matrix"}
        As in `Ring.generating_function`.

    Returns
    -------
    matplotlib.figure.Figure
        The plot.

    Raises
    ------
    InputError
        If the ring or the range is past a limit, or no current in the range is possible.
    MissingExtraError
        Without matplotlib.

    Examples
    --------
    >>> figure = asep.plot_large_deviation(asep.Ring(6, 3))
    """
    axes = new_axes(path, "$j$", "$G(j)$", ring_title(ring))
    if currents is None:
        gammas = _spread(_telling_range(ring), checked_gamma)
        _, _, slopes, rates = ring.deviations(gammas, method=method, progress=progress)
        points = [Fraction(slope) for slope in slopes]
    else:
        points = _spread(currents, checked_current)
        rates = ring.large_deviation(points, method=method, progress=progress)
        if rates.min() == math.inf:
            raise InputError("G is infinite in that range: the particles cannot hop that way")
    axes.plot(list(map(float, points)), rates, color="black")
    if points[0] <= (mean := ring.cumulants(1)[1]) <= points[-1]:
        axes.plot(float(mean), 0, "o", color="#D55E00", label="mean current $J$")
        axes.legend()
    return finish(axes, path)
