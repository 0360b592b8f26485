"""Where pickles of release 0.1 look for `ForestFormula`."""

from treespecies.asep.formula import ForestFormula

__all__ = ["ForestFormula"]
