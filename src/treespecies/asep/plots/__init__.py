"""Plots, as matplotlib Figures. They need the `plot` extra, and leave pyplot's state alone."""

from treespecies.asep.plots.configuration import plot_ring
from treespecies.asep.plots.cumulants import plot_crossover, plot_regimes
from treespecies.asep.plots.deviations import plot_generating_function, plot_large_deviation

__all__ = [
    "plot_crossover",
    "plot_generating_function",
    "plot_large_deviation",
    "plot_regimes",
    "plot_ring",
]
