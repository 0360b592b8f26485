"""The indices of degrees. In their meanings, a and b are the degrees at the ends of an edge."""

from fractions import Fraction
from math import sqrt

from treespecies.rules.index_definition import Over
from treespecies.rules.invariants.record import summed

zagreb1 = summed("zagreb1", "The sum of the squares of the degrees", Over.NODES, lambda d: d**2)
forgotten = summed("forgotten", "The sum of the cubes of the degrees", Over.NODES, lambda d: d**3)
zagreb2 = summed("zagreb2", "Over edges, ab", Over.DEGREES, lambda a, b: a * b)
irregularity = summed(
    "irregularity", "Over edges, abs(a - b)", Over.DEGREES, lambda a, b: abs(a - b)
)
harmonic = summed(
    "harmonic", "Over edges, 2 / (a + b)", Over.DEGREES, lambda a, b: Fraction(2, a + b)
)
randic = summed("randic", "Over edges, 1 / sqrt(ab)", Over.DEGREES, lambda a, b: 1 / sqrt(a * b))
abc = summed(
    "abc",
    "Over edges, sqrt((a + b - 2) / (ab)): the atom-bond connectivity",
    Over.DEGREES,
    lambda a, b: sqrt((a + b - 2) / (a * b)),
)
sombor = summed(
    "sombor", "Over edges, sqrt(a^2 + b^2)", Over.DEGREES, lambda a, b: sqrt(a * a + b * b)
)
