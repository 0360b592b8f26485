"""Plots, as matplotlib Figures. They need the `plot` extra, and leave pyplot's state alone."""

from __future__ import annotations

import io
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

from treespecies.asep import limits
from treespecies.asep.arguments import checked_order
from treespecies.asep.cumulants.recurrence import Progress
from treespecies.asep.regimes.asymptotes import REGIMES, asymptote
from treespecies.asep.regimes.crossover import crossover, small_phi_slope
from treespecies.asep.ring import Ring
from treespecies.errors import InputError, missing_extra
from treespecies.files import PathLike, replacing
from treespecies.numerals import whole_number

# Without dates, a redrawn file differs only if its picture does.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLES = {
    "ew": ("Edwards-Wilkinson", "#0072B2", ":"),
    "weak": ("weak asymmetry", "#56B4E9", "-"),
    "intermediate": ("intermediate", "#009E73", "-."),
    "strong": ("strong asymmetry", "#E69F00", "-"),
    "kpz": ("Kardar-Parisi-Zhang", "#D55E00", "--"),
}


def _file_type(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()[1:]) not in _METADATA:
        raise InputError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    return suffix


def _png(figure: Any) -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png")
    return stream.getvalue()


def _axes(path: PathLike | None, x_label: str, y_label: str, title: str) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise missing_extra("matplotlib", "plot") from error
    if path is not None:
        _file_type(path)
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    # Jupyter shows figures by itself only once pyplot has been used.
    figure._repr_png_ = partial(_png, figure)
    axes = figure.subplots()
    axes.set(xlabel=x_label, ylabel=y_label, title=title)
    axes.grid(alpha=0.25)
    return axes


def _finish(axes: Any, path: PathLike | None) -> Any:
    if path is not None:
        file_type = _file_type(path)
        with replacing(path) as stream:
            axes.figure.savefig(stream, format=file_type, dpi=160, metadata=_METADATA[file_type])
    return axes.figure


def _title(ring: Ring, rates: bool = True) -> str:
    ring._require_numbers("a plot")
    if ring._is_still:
        raise InputError("nothing moves on an empty or a full ring, so there is nothing to plot")
    text = f"$L$ = {ring.sites}, $n$ = {ring.particles}"
    return f"{text}, $p$ = {float(ring.p):g}, $q$ = {float(ring.q):g}" if rates else text


def _evaluate(
    function: Callable[[Any], Any], points: Sequence[Any], progress: Progress | None
) -> Any:
    import numpy as np

    results = []
    for point in points:
        results.append(float(function(point)))
        if progress:
            progress(len(results) / len(points))
    return np.array(results)


def _gammas(ring: Ring, count: int) -> Any:
    """A range around both zeros of E, 0 and log x."""
    import numpy as np

    mirror = math.log(ring.q / ring.p) if ring.p and ring.q else (-1 if ring.p else 1)
    return np.linspace(min(mirror, 0) - 0.6, max(mirror, 0) + 0.6, count)


def plot_generating_function(
    ring: Ring, path: PathLike | None = None, *, progress: Progress | None = None
) -> Any:
    """Plot E(gamma), and save it if a path is given."""
    axes = _axes(path, r"$\gamma$", r"$E(\gamma)$", _title(ring))
    gammas = _gammas(ring, 81)
    axes.axhline(0, color="gray", linewidth=0.6)
    axes.plot(gammas, _evaluate(ring.generating_function, gammas, progress), color="black")
    return _finish(axes, path)


def plot_large_deviation(
    ring: Ring, path: PathLike | None = None, *, progress: Progress | None = None
) -> Any:
    """Plot G(j), and save it if a path is given."""
    import numpy as np

    axes = _axes(path, "$j$", "$G(j)$", _title(ring))
    gammas = _gammas(ring, 161)
    energies = _evaluate(ring.generating_function, gammas, progress)
    currents = np.gradient(energies, gammas, edge_order=2)
    axes.plot(currents, gammas * currents - energies, color="black")
    axes.plot(float(ring.cumulants(1)[1]), 0, "o", color="#D55E00", label="mean current $J$")
    axes.legend()
    return _finish(axes, path)


def plot_regimes(
    ring: Ring, order: int, path: PathLike | None = None, *, progress: Progress | None = None
) -> Any:
    """Plot |E_k| against the asymmetry for the ring's size and filling, under the asymptotes."""
    import numpy as np

    order = checked_order(order)
    axes = _axes(path, "asymmetry $1 - x$", f"$|E_{{{order}}}| / p$", _title(ring, rates=False))

    def at(asymmetry: float) -> Ring:
        return Ring(ring.sites, ring.particles, 1, 1 - Fraction(f"{asymmetry:.6g}"))

    weakest, turn = 0.1 / ring.sites, 1 / math.sqrt(ring._filling.variance)
    points = np.geomspace(weakest, 1, 36)
    exact = abs(_evaluate(lambda a: at(a).cumulants(order, digits=4)[order], points, progress))
    axes.loglog(points, exact, "o", color="black", markersize=3.5, label="this ring", zorder=3)
    spans = {
        "ew": (weakest, 60 / ring.sites),
        "weak": (weakest, turn),
        "intermediate": (6 / ring.sites, 4 * turn),
        "strong": (turn / 5, 0.999),
        "kpz": (turn / 2, 1),
    }
    for regime in REGIMES:
        name, colour, dashes = _STYLES[regime]
        span = np.geomspace(*np.minimum(spans[regime], 1), 20 if regime == "strong" else 200)
        curve = [asymptote(at(asymmetry), order, regime) for asymmetry in span]
        label = f"{name} (conjecture)" if curve[0].conjecture else name
        axes.loglog(span, [abs(float(v)) for v in curve], dashes, color=colour, label=label)
    axes.set_ylim(exact[exact > 0].min() / 5, exact.max() * 5)
    axes.legend(fontsize="small")
    return _finish(axes, path)


def plot_crossover(orders: Iterable[int] = range(2, 7), path: PathLike | None = None) -> Any:
    """Plot |h_r(Phi)| with its conjectured behaviour at small Phi."""
    import numpy as np

    axes = _axes(path, r"$\Phi$", r"$|h_r(\Phi)|$", "Crossover functions")
    phis = np.geomspace(0.05, 20, 27)
    for order in orders:
        heights = [abs(float(crossover(order, f"{phi:.4g}", 4))) for phi in phis]
        axes.loglog(phis, heights, label=f"$r$ = {order}")
        if order > 2:
            small = phis[phis < 0.7]
            axes.loglog(
                small, abs(float(small_phi_slope(order))) * small ** (order - 1), "k:", linewidth=1
            )
    axes.plot([], [], "k:", linewidth=1, label=r"small $\Phi$ (conjecture)")
    axes.legend(fontsize="small")
    return _finish(axes, path)


def plot_ring(sites: int, occupied: Iterable[int], path: PathLike | None = None) -> Any:
    """Draw a configuration with its possible hops. Sites count from 0, clockwise from the top."""
    import numpy as np

    filled = {whole_number(site, "a site") for site in occupied}
    limits.PLOTTED_SITES.check(whole_number(sites, "the number of sites", 3))
    if max(filled, default=0) >= sites:
        raise InputError(f"the sites are 0 to {sites - 1}, so {max(filled)} is not one")
    axes = _axes(path, "", "", "")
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
    return _finish(axes, path)
