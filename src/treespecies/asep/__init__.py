"""Current fluctuations of the asymmetric simple exclusion process on a ring."""

from treespecies.asep.bethe import BetheSeries
from treespecies.asep.cumulants.dispatch import METHODS
from treespecies.asep.finite_gamma.curve import Deviations
from treespecies.asep.formula import ForestFormula, forest_formula
from treespecies.asep.plots import (
    plot_crossover,
    plot_generating_function,
    plot_large_deviation,
    plot_regimes,
    plot_ring,
)
from treespecies.asep.regimes.asymptotes import (
    REGIMES,
    Asymptote,
    asymptote,
    derrida_lebowitz,
    lee_kim,
)
from treespecies.asep.regimes.crossover import crossover, small_phi_slope
from treespecies.asep.ring import Ring

__all__ = [
    "METHODS",
    "REGIMES",
    "Asymptote",
    "BetheSeries",
    "Deviations",
    "ForestFormula",
    "Ring",
    "asymptote",
    "crossover",
    "derrida_lebowitz",
    "forest_formula",
    "lee_kim",
    "plot_crossover",
    "plot_generating_function",
    "plot_large_deviation",
    "plot_regimes",
    "plot_ring",
    "small_phi_slope",
]
