"""Every named invariant, in the order of the manual."""

from treespecies.rules.invariants import balance, basic, degrees, distances, subsets, symmetry
from treespecies.rules.invariants.record import Invariant

INVARIANTS = {
    each.name: each
    for module in (basic, subsets, degrees, distances, balance, symmetry)
    for each in vars(module).values()
    if isinstance(each, Invariant)
}
