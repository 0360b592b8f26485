"""Molecules of RDKit, to and from trees. Only this module needs RDKit."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import networkx as nx

from treespecies import limits
from treespecies.chemistry.atoms import Atom
from treespecies.chemistry.configurations import HYDROGEN, Geometry, marked
from treespecies.chemistry.smiles import to_smiles
from treespecies.errors import InputError, Notes, ParseError, missing_extra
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
_OTHER_MARKS = "marks of stereochemistry were dropped, but for those at tetrahedral C and C=C"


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
        converted: Mol | None = chem.MolFromSmiles(text)
    if converted is None:
        raise InputError(f"RDKit does not allow the valences of {text:.200}")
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
        _prepare(chem, copy, notes, None)
        trees = _trees(copy, notes, None)
    if len(trees) != 1:
        raise InputError(f"this is {len(trees)} molecules, not one: take Chem.GetMolFrags(m, True)")
    return trees[0]


def read_smiles(text: str, notes: Notes, line: int, has_marks: bool) -> list[Tree | RootedTree]:
    """The molecules of one SMILES. Unless it `has_marks`, each is its constitution."""
    with _rdkit() as chem:
        # RDKit's own clean-up would drop the marks that it finds idle, and say nothing.
        molecule = chem.MolFromSmiles(text, sanitize=False) if text.isascii() else None
        if molecule is None:
            raise ParseError(f"{text!r:.60} is no SMILES that RDKit reads")
        if not has_marks:
            chem.RemoveStereochemistry(molecule)
        _prepare(chem, molecule, notes, line)
        return _trees(molecule, notes, line)


def _prepare(chem: Any, molecule: Any, notes: Notes, line: int | None) -> None:
    """Refuse what no tree holds, and let RDKit find the hydrogens and the forms of double bonds."""
    limits.NODES.check(molecule.GetNumAtoms())
    if molecule.GetNumBonds() > molecule.GetNumAtoms() - len(chem.GetMolFrags(molecule)):
        raise InputError("the molecule has a ring, and only acyclic ones are trees")
    tags, steps = _tags(molecule), chem.SanitizeFlags
    try:
        # The clean-up would give charges to neutral atoms of a high valence.
        chem.SanitizeMol(molecule, steps.SANITIZE_ALL ^ steps.SANITIZE_CLEANUP)
    except ValueError as error:
        raise InputError(f"RDKit finds no valid molecule: {error}") from None
    if _tags(molecule) < tags or _has_a_marked_cumulene(molecule):
        notes.give(_OTHER_MARKS, line)
    if all(bond.GetStereo().name == "STEREONONE" for bond in molecule.GetBonds()):
        chem.SetBondStereoFromDirections(molecule)
    if any(group.GetGroupType().name != "STEREO_ABSOLUTE" for group in molecule.GetStereoGroups()):
        notes.give("the marks of a mixture of stereoisomers were dropped", line)
        chem.RemoveStereochemistry(molecule)


def _tags(molecule: Any) -> int:
    return sum(atom.GetChiralTag().name != "CHI_UNSPECIFIED" for atom in molecule.GetAtoms())


def _has_a_marked_cumulene(molecule: Any) -> bool:
    """Whether slashes stand at both ends of a row of three or more double bonds."""
    bonds = [(b, (b.GetBeginAtomIdx(), b.GetEndAtomIdx())) for b in molecule.GetBonds()]
    slashed = {end for bond, ends in bonds if bond.GetBondDir().name != "NONE" for end in ends}
    if not slashed:
        return False
    rows = nx.Graph(ends for bond, ends in bonds if bond.GetBondType().name == "DOUBLE")
    return any(len(row) > 3 and len(row & slashed) > 1 for row in nx.connected_components(rows))


def _trees(molecule: Any, notes: Notes, line: int | None) -> list[Tree | RootedTree]:
    atoms = list(molecule.GetAtoms())
    for atom in atoms:
        _check_neutral(atom)
        if atom.GetAtomMapNum():
            notes.give("the numbers of a map of atoms were dropped", line)
    trees, seen = [], set[int]()
    # A wildcard comes first, since it is the parent of a root, and hydrogen only if it is alone.
    for atom in sorted(atoms, key=lambda atom: {0: 0, 1: 2}.get(atom.GetAtomicNum(), 1)):
        if atom.GetIdx() not in seen:
            trees.append(_Reading(atom, seen).tree(notes, line))
    return trees


def _check_neutral(atom: Any) -> None:
    for amount, noun in (
        (atom.GetFormalCharge(), "has a charge"),
        (atom.GetIsotope(), "is an isotope"),
        (atom.GetNumRadicalElectrons(), "is a radical"),
    ):
        if amount:
            raise InputError(
                f"atom {atom.GetIdx() + 1}, {atom.GetSymbol()}, {noun}; trees hold only neutral "
                "molecules without isotopes or radicals"
            )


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
                raise InputError("a wildcard atom stands for the parent of a root, on one bond")
            first = neighbors[0]
        self._numbers[first.GetIdx()] = 0
        self._atoms, self._parents = [first], [-1]
        for node, atom in enumerate(self._atoms):
            for other in atom.GetNeighbors():
                if other.GetIdx() in self._numbers:
                    continue
                if not other.GetAtomicNum():
                    raise InputError("a molecule has at most one wildcard, which is above its root")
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
            raise InputError(f"a bond is {kind.lower()}, and not single, double or triple")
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
            notes.give(_OTHER_MARKS, line)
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
