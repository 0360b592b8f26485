"""Molecules of RDKit, to and from trees. Only this module imports RDKit."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from treespecies.chemistry.atoms import Atom
from treespecies.chemistry.configurations import HYDROGEN, Geometry, marked
from treespecies.chemistry.sanitizing import (
    OTHER_MARKS,
    bonds_of,
    prepare,
    sanitize_without_charges,
)
from treespecies.chemistry.smiles import to_smiles
from treespecies.errors import InputError, Notes, ParseError, UnfitMoleculeError, missing_extra
from treespecies.structures.access import from_skeleton
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

if TYPE_CHECKING:
    from rdkit.Chem import Mol

_EXTRA_BONDS = {"SINGLE": 0, "DOUBLE": 1, "TRIPLE": 2}
_IS_CLOCKWISE = {"CHI_TETRAHEDRAL_CW": True, "CHI_TETRAHEDRAL_CCW": False}
_IS_TRANS = {"STEREOE": True, "STEREOTRANS": True, "STEREOZ": False, "STEREOCIS": False}
# ChemAxon's extension stands between bars. Its field r says that the marks are those of a racemate.
_SMILES_AND_EXTENSION = re.compile(r"\S++(?:\s++\|([^|]*+)\|)?")
_OF_STEREOCHEMISTRY = re.compile(r"(?:(?:[&o][0-9]+|a|ctu|c|t|r)(?::[0-9]+(?:,[0-9]+)*+)?,?)*+")
_RELATIVE_MARKS = re.compile(r"(?:^|,)r(?:[:,]|$)")
_WILDCARD = "with a misplaced wildcard"


@contextmanager
def _rdkit() -> Iterator[Any]:
    """The module Chem, with its log held back. Our errors say what went wrong."""
    try:
        from rdkit import Chem, rdBase
    except ImportError as error:
        raise missing_extra("rdkit", "chemistry") from error
    blocked = rdBase.BlockLogs()
    try:
        yield Chem
    finally:
        del blocked


def to_rdkit(molecule: Tree | RootedTree | Forest | RootedForest) -> Mol:
    """Return a molecule of RDKit, with its bonds and its stereochemistry.

    Parameters
    ----------
    molecule : Tree, RootedTree, Forest or RootedForest
        As for `to_smiles`.

    Returns
    -------
    rdkit.Chem.Mol
        Its atoms are numbered as in the SMILES, and not as the nodes.

    Raises
    ------
    InputError
        If the tree is no molecule, or RDKit does not allow its valences.
    MissingExtraError
        If RDKit is not installed.

    Examples
    --------
    >>> from rdkit import Chem
    >>> from treespecies import chemistry
    >>> [Chem.MolToSmiles(chemistry.to_rdkit(tree)) for tree in chemistry.isomers("C2H4O")]
    ['CC=O', 'C=CO']
    """
    text = to_smiles(molecule)
    with _rdkit() as chem:
        converted: Mol = chem.MolFromSmiles(text)
        if converted is None:
            raise InputError(f"RDKit does not allow the valences of {text:.200}")
        if any(atom.GetFormalCharge() for atom in converted.GetAtoms()):
            converted = chem.MolFromSmiles(text, sanitize=False)
            sanitize_without_charges(chem, converted)
            chem.AssignStereochemistry(converted, cleanIt=True, force=True)
    return converted


def from_rdkit(molecule: Mol) -> Tree | RootedTree:
    """Return the tree of a molecule of RDKit, which is a member of the isomers of its formula.

    Parameters
    ----------
    molecule : rdkit.Chem.Mol
        One neutral molecule without a ring. It is not changed.

    Returns
    -------
    Tree
        A stereoisomer if all its carbons and C=C bonds are specified, and else a constitution. A
        substituent, which is bound to one wildcard atom, gives a `RootedTree`.

    Raises
    ------
    InputError
        For a ring, a charge, an isotope, a radical, or a mixture.

    Warns
    -----
    InputNote
        If marks of stereochemistry, or the numbers of a map of atoms, were dropped.

    Examples
    --------
    >>> from rdkit import Chem
    >>> from treespecies import chemistry
    >>> alanine = chemistry.from_rdkit(Chem.MolFromSmiles("C[C@H](N)C(=O)O"))
    >>> [alanine in chemistry.isomers("C3H7NO2", stereo) for stereo in (True, False)]
    [True, False]
    """
    with _rdkit() as chem:
        if not isinstance(molecule, chem.Mol):
            hint = "; RDKit gives None for a SMILES that it cannot read" * (molecule is None)
            raise TypeError(f"expected a molecule of RDKit, not {type(molecule).__name__}{hint}")
        copy, notes = chem.Mol(molecule), Notes()
        prepare(chem, copy, notes, None, is_racemate=False)
        trees = _trees(copy, notes, None)
    if len(trees) != 1:
        raise InputError(f"this is {len(trees)} molecules, not one: take Chem.GetMolFrags(m, True)")
    return trees[0]


def read_smiles(text: str, notes: Notes, line: int, has_marks: bool) -> list[Tree | RootedTree]:
    """The molecules of one SMILES. Unless it `has_marks`, each is its constitution."""
    with _rdkit() as chem:
        molecule = chem.MolFromSmiles(text, sanitize=False) if text and text.isascii() else None
        if molecule is None or not (parts := _SMILES_AND_EXTENSION.fullmatch(text)):
            raise ParseError(f"{text!r:.60} is no SMILES that RDKit reads")
        if not _OF_STEREOCHEMISTRY.fullmatch(extension := parts[1] or ""):
            notes.give("the extension of a SMILES was dropped, but for its stereochemistry", line)
        if not has_marks:
            chem.RemoveStereochemistry(molecule)
        prepare(chem, molecule, notes, line, is_racemate=bool(_RELATIVE_MARKS.search(extension)))
        return _trees(molecule, notes, line)


def read_mol_block(text: str, notes: Notes, line: int, has_marks: bool) -> list[Tree | RootedTree]:
    """The same for the text of a MOL file. Its wedges and coordinates give the marks."""
    with _rdkit() as chem:
        is_whole = text.split()[-2:] == ["M", "END"]
        molecule = chem.MolFromMolBlock(text, sanitize=False, removeHs=False) if is_whole else None
        if molecule is None:
            fault = "RDKit cannot read it" if is_whole else "it does not end with a line 'M  END'"
            raise ParseError(f"this is no valid MOL or SDF record: {fault}")
        _check_definite(atoms := list(molecule.GetAtoms()))
        for wildcard in (atom for atom in atoms if atom.GetIsotope() and not atom.GetAtomicNum()):
            notes.give("the number of an R-group was dropped", line)
            wildcard.SetIsotope(0)
        if len(chem.GetMolSubstanceGroups(molecule)):
            notes.give("the S-groups, such as abbreviations and polymers, were dropped", line)
        if not has_marks:
            chem.RemoveStereochemistry(molecule)
        elif any(map(_has_only_a_parity, atoms)):
            notes.give("the parity of an atom without a wedge was dropped", line)
        prepare(chem, molecule, notes, line, is_racemate=False)
        return _trees(molecule, notes, line)


def _check_definite(atoms: list[Any]) -> None:
    """A MOL file may hold a pattern for a search, or text over an atom. R and * are wildcards."""
    queries = {atom.DescribeQuery().strip() for atom in atoms if atom.HasQuery()}
    if queries - {"AtomNull"} or any(bond.HasQuery() for bond in bonds_of(atoms)):
        message = "this is a query, in which an atom or a bond stands for several"
        raise UnfitMoleculeError(message, "with a query")
    for atom in (atom for atom in atoms if atom.HasProp("molFileAlias")):
        if (alias := atom.GetProp("molFileAlias").strip()) != atom.GetSymbol():
            message = f"atom {atom.GetIdx() + 1} has the alias {alias!r:.20}, which is not expanded"
            raise UnfitMoleculeError(message, "with an alias")


def _has_only_a_parity(atom: Any) -> bool:
    has_parity = atom.HasProp("molParity") and atom.GetIntProp("molParity") in (1, 2)
    return bool(has_parity and atom.GetChiralTag().name == "CHI_UNSPECIFIED")


def _trees(molecule: Any, notes: Notes, line: int | None) -> list[Tree | RootedTree]:
    atoms = list(molecule.GetAtoms())
    for atom in atoms:
        if atom.GetAtomMapNum():
            notes.give("the numbers of a map of atoms were dropped", line)
    trees, seen = [], set[int]()
    # A wildcard comes first, since it is the parent of a root, and hydrogen only if it is alone.
    for atom in sorted(atoms, key=lambda atom: {0: 0, 1: 2}.get(atom.GetAtomicNum(), 1)):
        if atom.GetIdx() not in seen:
            trees.append(_Reading(atom, seen).tree(notes, line))
    return trees


def _is_hydrogen(atom: Any) -> bool:
    return bool(atom.GetAtomicNum() == 1)


class _Reading:
    """One connected molecule, with its atoms numbered as they are found."""

    def __init__(self, first: Any, seen: set[int]) -> None:
        self._is_rooted = not first.GetAtomicNum()
        self._numbers = {first.GetIdx(): -1}
        """The node of each atom. That of a wildcard is -1, as the parent of a root is."""
        if self._is_rooted:
            neighbors = first.GetNeighbors()
            if len(neighbors) != 1 or neighbors[0].GetAtomicNum() == 0:
                message = "a wildcard atom stands for the parent of a root, on one bond"
                raise UnfitMoleculeError(message, _WILDCARD)
            first = neighbors[0]
        self._numbers[first.GetIdx()] = 0
        self._atoms, self._parents = [first], [-1]
        for node, atom in enumerate(self._atoms):
            for other in atom.GetNeighbors():
                if other.GetIdx() in self._numbers:
                    continue
                if not other.GetAtomicNum():
                    message = "a molecule has at most one wildcard, which is above its root"
                    raise UnfitMoleculeError(message, _WILDCARD)
                self._numbers[other.GetIdx()] = (
                    HYDROGEN if _is_hydrogen(other) else len(self._atoms)
                )
                if not _is_hydrogen(other):
                    self._atoms.append(other)
                    self._parents.append(node)
        seen.update(self._numbers)

    def _around(self, atom: Any) -> list[int]:
        """The nodes around an atom, in the order to which its chirality refers."""
        return [self._numbers[bond.GetOtherAtomIdx(atom.GetIdx())] for bond in atom.GetBonds()]

    def _color(self, atom: Any) -> str:
        kinds = [bond.GetBondType().name for bond in atom.GetBonds()]
        for kind in set(kinds) - _EXTRA_BONDS.keys():
            message = f"a bond is {kind.lower()}, and not single, double or triple"
            raise UnfitMoleculeError(message, "with a bond of another kind")
        extra_bonds = sum(map(_EXTRA_BONDS.__getitem__, kinds))
        neighbors = sum(node != HYDROGEN for node in self._around(atom))
        return Atom.bonded(atom.GetSymbol(), neighbors, extra_bonds, atom.GetTotalValence()).color

    def _geometry(self) -> tuple[Geometry, bool]:
        """What is specified at carbon, and whether anything else is."""
        geometry, has_others = Geometry({}, {}), False
        for node, atom in enumerate(self._atoms):
            tag, is_carbon = atom.GetChiralTag().name, atom.GetSymbol() == "C"
            if tag in _IS_CLOCKWISE and is_carbon and atom.GetTotalDegree() == 4:
                around = [*self._around(atom), HYDROGEN][:4]
                geometry.counter_clockwise[node] = around
                if _IS_CLOCKWISE[tag]:
                    around[:2] = around[1::-1]
            else:
                has_others |= tag != "CHI_UNSPECIFIED"
            for bond in atom.GetBonds():
                if (is_trans := _IS_TRANS.get(bond.GetStereo().name)) is None:
                    continue
                has_others |= not is_carbon
                ends = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
                side = ends.index(atom.GetIdx())
                geometry.sides[node] = (
                    self._numbers[bond.GetStereoAtoms()[side]],
                    not (side and is_trans),
                )
        return geometry, has_others

    def tree(self, notes: Notes, line: int | None) -> Tree | RootedTree:
        skeleton = Skeleton(
            [1] * len(self._atoms), self._parents, list(map(self._color, self._atoms))
        )
        geometry, has_others = self._geometry()
        if has_others:
            notes.give(OTHER_MARKS, line)
        if geometry.counter_clockwise or geometry.sides:
            with_marks, is_partial = marked(skeleton, self._is_rooted, geometry)
            skeleton = with_marks or skeleton
            if is_partial:
                notes.give(
                    "a molecule leaves some stereocentre or C=C bond open, so its other marks "
                    "were dropped",
                    line,
                )
        if self._is_rooted:
            return from_skeleton(RootedTree, skeleton)
        return from_skeleton(Tree, skeleton)
