"""The named indices. Each is an `Index`, and a family takes it by its name too.

================  ==========  ===========================================================
Name              Sum over    Term
================  ==========  ===========================================================
``wiener``        splits      a b, so that the sum is that of all distances
``mostar``        splits      abs(a - b)
``zagreb1``       degrees     a + b
``zagreb2``       degrees     a b
``irregularity``  degrees     abs(a - b)
``randic``        degrees     1 / sqrt(a b)
``abc``           degrees     sqrt((a + b - 2) / (a b)), the atom-bond connectivity
``sombor``        degrees     sqrt(a^2 + b^2)
``sackin``        clades      k, with the root
``cophenetic``    clades      k (k - 1) / 2, without the root
``colless``       forks       a - b
``cherries``      forks       1 where a = b = 1
================  ==========  ===========================================================
"""

from treespecies.rules.index import NAMED_INDICES as _NAMED

__all__ = [
    "abc",
    "cherries",
    "colless",
    "cophenetic",
    "irregularity",
    "mostar",
    "randic",
    "sackin",
    "sombor",
    "wiener",
    "zagreb1",
    "zagreb2",
]

abc = _NAMED["abc"]
cherries = _NAMED["cherries"]
colless = _NAMED["colless"]
cophenetic = _NAMED["cophenetic"]
irregularity = _NAMED["irregularity"]
mostar = _NAMED["mostar"]
randic = _NAMED["randic"]
sackin = _NAMED["sackin"]
sombor = _NAMED["sombor"]
wiener = _NAMED["wiener"]
zagreb1 = _NAMED["zagreb1"]
zagreb2 = _NAMED["zagreb2"]
