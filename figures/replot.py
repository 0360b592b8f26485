"""Redraw the plots of the manual into this folder, with the public API alone."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from treespecies import asep

HERE = Path(__file__).parent


def plot_transition(path, nu=30):
    """L E against L gamma at half filling and x = exp(-nu / L)."""
    axes = Figure(figsize=(6, 4.2), layout="constrained").subplots()
    twists = np.linspace(-nu - 2, 2, 103)
    axes.plot(twists, twists * (twists + nu) / 4, "k--", linewidth=1, label="the parabola")
    for sites, color in ((20, "#E69F00"), (50, "#009E73"), (100, "#56B4E9"), (400, "#0072B2")):
        ring = asep.Ring(sites, sites // 2, 1, math.exp(-nu / sites))
        energies = sites * ring.generating_function(twists / sites)
        axes.plot(twists, energies, color=color, label=f"$L$ = {sites}")
    axes.set(xlabel=r"$L \gamma$", ylabel=r"$L E(\gamma)$")
    axes.set_title(rf"$n = L / 2$, $p = 1$, $x = \exp(-{nu} / L)$")
    axes.grid(alpha=0.25)
    axes.legend()
    axes.figure.savefig(path, dpi=160)


asep.plot_ring(16, [2, 3, 11], HERE / "ring.png")
asep.plot_regimes(asep.Ring(10_000, 5_000), 3, HERE / "regimes.png")
asep.plot_crossover(range(2, 7), HERE / "crossover.png")
asep.plot_generating_function(asep.Ring(16, 8, 1, "1/2"), HERE / "generating-function.png")
asep.plot_large_deviation(asep.Ring(200, 100, 1, "1/2"), HERE / "large-deviation.png")
plot_transition(HERE / "transition.png")
