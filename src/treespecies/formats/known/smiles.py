"""SMILES: a node is an atom, an edge a single bond, and hydrogens fill what valence is left.

A colour is an element, and no colour is carbon. A rooted tree is a substituent, whose root is bound
to the wildcard atom ``*``. A dot parts the molecules of a forest.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import chain

from treespecies.errors import InputError
from treespecies.formats import chunks
from treespecies.formats.chunks import Run
from treespecies.formats.evidence import FITS, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree

_ELEMENTS = frozenset(
    """H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se
    Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho
    Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm
    Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og""".split()  # noqa: SIM905
)
# These stand without brackets, and a reader adds their hydrogens.
_ORGANIC_SUBSET = frozenset(("B", "C", "N", "O", "P", "S", "F", "Cl", "Br", "I"))
# The numbers of bonds that a neutral atom makes. Other metals take any number, and no hydrogens.
_VALENCES = {
    **dict.fromkeys(("He", "Ne", "Ar", "Kr", "Rn"), (0,)),
    **dict.fromkeys(("H", "F", "Cl", "Br", "Cs", "Fr"), (1,)),
    **dict.fromkeys(("O", "Be"), (2,)),
    **dict.fromkeys(("B", "N", "Al", "Ga", "In"), (3,)),
    **dict.fromkeys(("C", "Si", "Ge", "Sn", "Pb"), (4,)),
    **dict.fromkeys(("P", "As", "Sb", "Bi"), (3, 5)),
    **dict.fromkeys(("S", "Se", "Te", "Po"), (2, 4, 6)),
    **dict.fromkeys(("I", "At"), (1, 3, 5)),
    "Xe": (0, 2, 4, 6),
}


@lru_cache(maxsize=1024)
def _atom(element: str, bonds: int) -> str:
    if element not in _ELEMENTS:
        raise InputError(
            f"the colour {element!r:.40} is not the symbol of an element, such as C, O or Cl; "
            "use newick, or drop the colours with uncolored()"
        )
    if element not in _VALENCES:
        return f"[{element}]"
    valences = _VALENCES[element]
    if bonds > valences[-1]:
        raise InputError(
            f"{element} has {bonds} bonds, and takes at most {valences[-1]}, where a root has one "
            "more than its children; use newick, or limit the degrees or the children"
        )
    if element in _ORGANIC_SUBSET and (element != "I" or bonds <= 1):
        return element
    hydrogens = min(valence for valence in valences if valence >= bonds) - bonds
    return f"[{element}{'H' * bool(hydrogens)}{hydrogens if hydrogens > 1 else ''}]"


def _molecule(skeleton: Skeleton, is_rooted: bool) -> str:
    """Without a root, start at an end of a longest chain. The chain is never in parentheses."""
    _, parents, colors = skeleton
    neighbors = skeleton.children()
    for node, parent in enumerate(parents[1:], 1):
        neighbors[node].append(parent)
    depths = skeleton.depths()
    start = 0 if is_rooted else depths.index(max(depths))
    order = [start]
    above = [-1] * len(parents)
    for node in order:
        for neighbor in neighbors[node]:
            if neighbor != above[node]:
                above[neighbor] = node
                order.append(neighbor)
    heights = [0] * len(parents)
    for node in reversed(order[1:]):
        heights[above[node]] = max(heights[above[node]], heights[node] + 1)
    pieces = ["*"] if is_rooted else []
    pending: list[int | str] = [start]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            pieces.append(item)
            continue
        bonds = len(neighbors[item]) + (is_rooted and item == start)
        pieces.append(_atom(colors[item] if colors else "C", bonds))
        branches = [node for node in neighbors[item] if node != above[item]]
        branches.sort(key=heights.__getitem__, reverse=True)
        pending += branches[:1]
        for branch in branches[1:]:
            pending += ")", branch, "("
    return "".join(pieces)


def _line(structure: Structure) -> str:
    trees = str(structure).split()
    if not trees:
        raise InputError("smiles cannot hold the empty forest; use newick, json or graphml")
    is_rooted = isinstance(structure, RootedTree | RootedForest)
    try:
        return ".".join([_molecule(Skeleton.of(tree), is_rooted) for tree in trees])
    except InputError as error:
        raise InputError(f"smiles cannot hold {structure!s:.60} since {error}") from None


def _write(runs: Iterator[Run]) -> Iterator[str]:
    return chunks.joined(map(_line, chain.from_iterable(run.members for run in runs)))


def evidence(_sample: Sample) -> Evidence:
    """A SMILES with its name looks like an edge, so only the extension tells."""
    return FITS


FORMAT = Format(
    "smiles", ("smi",), Holds.COLORS | Holds.ROOTS | Holds.ALL_FORESTS, evidence, write=_write
)
