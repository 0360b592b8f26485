"""Isomers by brute force, which RDKit tells apart. Nothing here calls treespecies."""

import functools
import itertools
from collections import defaultdict

import networkx as nx
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

VALENCES = {"C": 4, "N": 3, "O": 2}
BONDS = [Chem.BondType.SINGLE, Chem.BondType.DOUBLE, Chem.BondType.TRIPLE]


@functools.cache
def constitutions(atoms):
    """Put some atoms, and up to two extra bonds, on every tree in every way. Sort by formula."""
    found, nodes = set(), range(len(atoms))
    choices = [each for each in itertools.product(range(3), repeat=nodes[-1]) if sum(each) <= 2]
    for shape, placing, extras in itertools.product(
        nx.nonisomorphic_trees(len(atoms)), set(itertools.permutations(atoms)), choices
    ):
        bonds = list(zip(shape.edges, extras))
        used = (sum(1 + extra for ends, extra in bonds if node in ends) for node in nodes)
        if all(number <= VALENCES[atom] for number, atom in zip(used, placing)):
            molecule = Chem.RWMol()
            for atom in placing:
                molecule.AddAtom(Chem.Atom(atom))
            for ends, extra in bonds:
                molecule.AddBond(*ends, BONDS[extra])
            found.add(Chem.CanonSmiles(Chem.MolToSmiles(molecule)))
    by_formula = defaultdict(list)
    for molecule in map(Chem.MolFromSmiles, found):
        by_formula[CalcMolFormula(molecule)].append(molecule)
    return by_formula


def with_every_mark(molecule):
    """Set each carbon with three or four neighbours, and each C=C bond, in both ways."""
    atoms = [
        atom for atom in molecule.GetAtoms() if atom.GetTotalDegree() == 4 and atom.GetDegree() > 2
    ]
    bonds = [
        molecule.GetBondWithIdx(found.centeredOn)
        for found in Chem.FindPotentialStereo(molecule)
        if found.type == Chem.StereoType.Bond_Double
    ]
    for bond in bonds:
        ends = bond.GetBeginAtom(), bond.GetEndAtom()
        others = (
            next(a.GetIdx() for a in end.GetNeighbors() if a.GetIdx() != other.GetIdx())
            for end, other in (ends, ends[::-1])
        )
        bond.SetStereoAtoms(*others)
    for flips in itertools.product([0, 1], repeat=len(atoms) + len(bonds)):
        for atom, flip in zip(atoms, flips):
            atom.SetChiralTag([Chem.CHI_TETRAHEDRAL_CW, Chem.CHI_TETRAHEDRAL_CCW][flip])
        for bond, flip in zip(bonds, flips[len(atoms) :]):
            bond.SetStereo([Chem.BondStereo.STEREOCIS, Chem.BondStereo.STEREOTRANS][flip])
        copy = Chem.Mol(molecule)
        Chem.SetDoubleBondNeighborDirections(copy)
        Chem.AssignStereochemistry(copy, cleanIt=True, force=True)
        yield copy
