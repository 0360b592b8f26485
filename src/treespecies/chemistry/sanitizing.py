"""Check a molecule of RDKit, and let RDKit work out its hydrogens and its stereochemistry.

RDKit's usual reading would give charges to some neutral atoms, and drop marks without a word. So
the steps are taken one by one here. `chem` is always the module `rdkit.Chem`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import networkx as nx

from treespecies import limits
from treespecies.errors import Notes, UnfitMoleculeError

OTHER_MARKS = "marks of stereochemistry were dropped, but for those at tetrahedral C and C=C"
_ONLY_NEUTRAL = "trees hold only neutral molecules without isotopes or radicals"


def prepare(chem: Any, molecule: Any, notes: Notes, line: int | None, is_racemate: bool) -> None:
    """Refuse what no tree holds, and complete the rest in place."""
    limits.NODES.check(molecule.GetNumAtoms())
    if molecule.GetNumBonds() > molecule.GetNumAtoms() - len(chem.GetMolFrags(molecule)):
        message = "the molecule has a ring, and only acyclic ones are trees"
        raise UnfitMoleculeError(message, "with a ring")
    atoms = list(molecule.GetAtoms())
    for nitrogen in (atom for atom in atoms if atom.GetAtomicNum() == 7):
        _check_nitrogen(nitrogen)
    # Sanitizing forgets this property.
    tags, has_read_slashes = _tags(atoms), molecule.HasProp("_StereochemDone")
    sanitize_without_charges(chem, molecule)
    for atom in atoms:
        _check_neutral(atom)
    bonds = list(bonds_of(atoms))
    if (tags and _tags(atoms) < tags) or _has_a_marked_cumulene(bonds):
        notes.give(OTHER_MARKS, line)
    doubles = list(filter(_is_double, bonds))
    is_settled = has_read_slashes and any(map(_is_marked, doubles))
    if not is_settled and _settle_double_bonds(chem, molecule, doubles):
        notes.give("the slashes at a double bond contradict each other, and were dropped", line)
    groups = (group.GetGroupType().name for group in molecule.GetStereoGroups())
    if (is_racemate and tags) or any(group != "STEREO_ABSOLUTE" for group in groups):
        notes.give("the marks of a mixture of stereoisomers were dropped", line)
        chem.RemoveStereochemistry(molecule)


def sanitize_without_charges(chem: Any, molecule: Any) -> None:
    """RDKit allows a few high valences, as in HClO4, only by charging atoms. Those stay neutral."""
    flags = chem.SanitizeFlags
    steps = flags.SANITIZE_ALL ^ flags.SANITIZE_CLEANUP
    try:
        if chem.SanitizeMol(molecule, steps, catchErrors=True):
            chem.SanitizeMol(chem.Mol(molecule))
            chem.SanitizeMol(molecule, steps ^ flags.SANITIZE_PROPERTIES)
    except ValueError as error:
        message = f"RDKit finds no valid molecule: {error}"
        raise UnfitMoleculeError(message, "with a wrong valence") from None


def bonds_of(atoms: Iterable[Any]) -> Iterator[Any]:
    """`Mol.GetBonds` takes quadratic time, and `Atom.GetBonds` does not."""
    for atom in atoms:
        yield from (bond for bond in atom.GetBonds() if bond.GetBeginAtomIdx() == atom.GetIdx())


def _check_nitrogen(atom: Any) -> None:
    """N(=O)=O is short for [N+](=O)[O-]. Only [N](=O)=O says that the valence 5 is meant."""
    bonds = atom.GetBonds()
    has_five_bonds = sum(bond.GetBondTypeAsDouble() for bond in bonds) == 5
    if atom.GetFormalCharge() != 1 and (atom.GetNoImplicit() or not has_five_bonds):
        return
    ends = [bond.GetOtherAtom(atom) for bond in bonds]
    if len(ends) == 3 and sum(end.GetAtomicNum() == 8 and end.GetDegree() == 1 for end in ends) > 1:
        message = f"a nitro group has charges, however it is written; {_ONLY_NEUTRAL}"
        raise UnfitMoleculeError(message, "with a nitro group")
    if has_five_bonds:
        message = f"N with five bonds, as in an azide, stands for charges; {_ONLY_NEUTRAL}"
        raise UnfitMoleculeError(message, "with a charge")


def _check_neutral(atom: Any) -> None:
    for amount, fault, cause in (
        (atom.GetFormalCharge(), "has a charge", "with a charge"),
        (atom.GetIsotope(), "is an isotope", "with an isotope"),
        (atom.GetNumRadicalElectrons(), "is a radical", "with a radical"),
    ):
        if amount:
            message = f"atom {atom.GetIdx() + 1}, {atom.GetSymbol()}, {fault}; {_ONLY_NEUTRAL}"
            raise UnfitMoleculeError(message, cause)


def _tags(atoms: list[Any]) -> int:
    return sum(atom.GetChiralTag().name != "CHI_UNSPECIFIED" for atom in atoms)


def _is_double(bond: Any) -> bool:
    return bool(bond.GetBondType().name == "DOUBLE")


def _ends(bond: Any) -> tuple[int, int]:
    return bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()


def _has_a_marked_cumulene(bonds: list[Any]) -> bool:
    """Whether slashes stand at both ends of a row of three or more double bonds."""
    slashed = {end for bond in bonds if bond.GetBondDir().name != "NONE" for end in _ends(bond)}
    if not slashed:
        return False
    rows = nx.Graph(map(_ends, filter(_is_double, bonds)))
    return any(len(row) > 3 and len(row & slashed) > 1 for row in nx.connected_components(rows))


def _settle_double_bonds(chem: Any, molecule: Any, doubles: list[Any]) -> bool:
    """Find cis and trans from the slashes, and return whether some of those contradict each other.

    What a bond states itself, as by |c:4|, overrules its slashes.
    """
    stated = [(b, b.GetStereo(), list(b.GetStereoAtoms())) for b in filter(_is_marked, doubles)]
    chem.SetBondStereoFromDirections(molecule)
    # Where only one end has slashes, the bond stays unmarked, and they speak of its neighbours.
    contradictory = [
        bond
        for bond in filter(_is_marked, doubles)
        if _has_two_on_one_side(bond.GetBeginAtom()) or _has_two_on_one_side(bond.GetEndAtom())
    ]
    for bond in contradictory:
        bond.SetStereo(chem.BondStereo.STEREONONE)
    for bond, stereo, atoms in stated:
        if atoms:
            bond.SetStereoAtoms(*atoms)
        bond.SetStereo(stereo)
    return bool(contradictory)


def _is_marked(bond: Any) -> bool:
    return bool(bond.GetStereo().name != "STEREONONE")


def _has_two_on_one_side(end: Any) -> bool:
    """Whether slashes put both substituents of one end of a double bond above it, or both below."""
    is_above = [
        (direction == "ENDUPRIGHT") == (bond.GetBeginAtomIdx() == end.GetIdx())
        for bond in end.GetBonds()
        if (direction := bond.GetBondDir().name) in ("ENDUPRIGHT", "ENDDOWNRIGHT")
    ]
    return len(set(is_above)) < len(is_above)
