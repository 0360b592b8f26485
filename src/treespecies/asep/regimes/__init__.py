"""The limits of the cumulants: total asymmetry, and large rings."""

# Pickles of release 0.1 look for the class here.
from treespecies.asep.regimes.asymptotes import Asymptote

__all__ = ["Asymptote"]
