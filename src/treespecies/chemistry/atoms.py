"""Elements, and the atom that a colour stands for.

A colour is the symbol of an element, and then up to three more things, as in S1_v6 or C1_a:

- the number of *extra bonds*, which is 1 for each double bond and 2 for each triple bond;
- _v and the valence, if that is not the least which the element has for these bonds;
- _a or _b, the *mark* of a stereocentre or of an end of a C=C bond. centred.py defines the two.

On a tree, the orders of the bonds follow from the extra bonds of the atoms, from the leaves up.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from treespecies.errors import InputError
from treespecies.structures.canonical.skeleton import Skeleton

ELEMENTS = frozenset(
    """H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se
    Br Kr Rb Sr Y Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho
    Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm
    Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og""".split()  # noqa: SIM905
)
# These stand without brackets in SMILES, and a reader adds their hydrogens.
_ORGANIC_SUBSET = frozenset(("B", "C", "N", "O", "P", "S", "F", "Cl", "Br", "I"))
# The numbers of bonds that a neutral atom makes. Other metals take any number, and no hydrogens.
VALENCES = {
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
MOST_EXTRA_BONDS = 2
"""Those of one bond, a triple one."""
_COLOR = re.compile(r"([A-Z][a-z]?)([1-9]?)(?:_v([0-9]))?(?:_([ab]))?")
_SMILES_ATOM = r"\[[0-9]*+[A-Za-z*][\w@+:-]*+\]|Cl|Br|[BCNOPSFIbcnops*]"
_SMILES = re.compile(rf"(?:{_SMILES_ATOM})(?:{_SMILES_ATOM}|[-=#$:/\\().%0-9])*+", re.ASCII)


class Atom(NamedTuple):
    element: str
    extra_bonds: int = 0
    valence: int | None = None
    """None is the `usual_valence`."""
    mark: str = ""

    @classmethod
    def bonded(cls, element: str, neighbors: int, extra_bonds: int, valence: int) -> Atom:
        """The one way to state an atom of some valence, whose hydrogens are left out."""
        is_usual = valence == usual_valence(element, neighbors + extra_bonds)
        return cls(element, extra_bonds, None if is_usual else valence)

    @property
    def color(self) -> str:
        valence = "" if self.valence is None else f"_v{self.valence}"
        return f"{self.element}{self.extra_bonds or ''}{valence}{'_' * bool(self.mark)}{self.mark}"

    def may_be_marked(self, neighbors: int) -> bool:
        """Whether it is a carbon with at most one hydrogen, and at most one double bond."""
        is_carbon = self.element == "C" and self.valence is None
        return is_carbon and self.extra_bonds <= 1 and neighbors + self.extra_bonds >= 3

    def hydrogens(self, neighbors: int) -> int:
        """How many fill the valence, beside so many other atoms."""
        bonds = neighbors + self.extra_bonds
        valence = usual_valence(self.element, bonds) if self.valence is None else self.valence
        if valence is None or valence < bonds:
            most = VALENCES[self.element][-1] if valence is None else valence
            raise InputError(
                f"{self.element} has {bonds} bonds, and takes at most {most}, where a root has one "
                "more than its children; use newick, or limit the degrees or the children"
            )
        return valence - bonds


@lru_cache(maxsize=1024)
def atom_text(atom: Atom, neighbors: int, chirality: str = "") -> str:
    """An atom in SMILES."""
    element, hydrogens, bonds = (
        atom.element,
        atom.hydrogens(neighbors),
        neighbors + atom.extra_bonds,
    )
    is_implied = element in _ORGANIC_SUBSET and (element != "I" or bonds <= 1)
    if is_implied and atom.valence is None and not chirality:
        return element
    return f"[{element}{chirality}{'H' * bool(hydrogens)}{hydrogens if hydrogens > 1 else ''}]"


def atoms_in_smiles(text: str) -> int:
    """The number of atoms, if a text looks like a SMILES, and else 0. Only RDKit can be sure."""
    if not _SMILES.fullmatch(text) or text.count("(") != text.count(")"):
        return 0
    outside = re.sub(r"\[[^\]]*\]|Cl|Br", "C", text)
    # A digit opens or closes a ring, and a small letter is an atom in one.
    ring_ends = Counter(re.findall(r"%[0-9]{2}|[0-9]", outside))
    is_aromatic = outside.upper() != outside
    if any(ends % 2 for ends in ring_ends.values()) or (is_aromatic and not ring_ends):
        return 0
    return len(re.findall(r"[A-Za-z*]", outside))


def usual_valence(element: str, bonds: int) -> int | None:
    """The least valence that allows so many bonds, or None if the element has none."""
    return next((each for each in VALENCES.get(element, (bonds,)) if each >= bonds), None)


@lru_cache(maxsize=1024)
def atom_of(color: str) -> Atom:
    match = _COLOR.fullmatch(color)
    if not match or match[1] not in ELEMENTS:
        raise InputError(
            f"the colour {color!r:.40} is not the symbol of an element, such as C, O or Cl; "
            "use newick, or drop the colours with uncolored()"
        )
    return Atom(match[1], int(match[2] or 0), int(match[3]) if match[3] else None, match[4] or "")


def extra_bonds_up(atom: Atom, below: int, has_parent: bool) -> int:
    """The extra bonds of an atom to its parent, if its branches take so many."""
    if not 0 <= atom.extra_bonds - below <= MOST_EXTRA_BONDS * has_parent:
        raise InputError(
            f"the extra bonds of {atom.color} do not match those of its neighbours; use newick"
        )
    return atom.extra_bonds - below


def bond_orders(skeleton: Skeleton, is_rooted: bool) -> list[int]:
    """For each node, the order of the bond to its parent. Raise unless these are molecules."""
    parents = skeleton.parents
    atoms, orders = list(map(atom_of, skeleton.colors or ())), [1] * len(parents)
    # The roots add to one further place.
    below = [0] * (len(parents) + 1)
    for node in reversed(range(len(atoms))):
        atom, parent = atoms[node], parents[node]
        orders[node] += extra_bonds_up(atom, below[node], is_rooted or parent >= 0)
        below[parent] += orders[node] - 1
        if orders[node] == 2 and atom.mark != (atoms[parent].mark if parent >= 0 else ""):
            raise InputError(f"the two ends of the bond at {atom.color} have different marks")
    return orders
