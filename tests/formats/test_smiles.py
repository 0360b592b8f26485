"""SMILES, with RDKit as the judge."""

import io

import networkx as nx
import pytest
from rdkit import Chem

import treespecies as ts


def smiles(structures):
    ts.write(structures, stream := io.StringIO(), "smiles")
    return stream.getvalue().split()


def molecule(text):
    return ts.Tree.parse(text, labels="colors")


def graph_of(text):
    """The atoms and bonds that RDKit finds. They are neutral, and all bonds are single."""
    parsed = Chem.MolFromSmiles(text)
    assert parsed is not None, text
    graph = nx.Graph((bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in parsed.GetBonds())
    graph.add_nodes_from((atom.GetIdx(), {"atom": atom.GetSymbol()}) for atom in parsed.GetAtoms())
    return graph


def test_familiar_molecules():
    assert smiles(ts.trees(4, sizes=1)) == ["CC(C)C", "CCCC"]
    assert smiles(ts.rooted_trees(3, sizes=1)) == ["*C(C)C", "*CCC"]
    assert smiles([molecule("Si"), molecule("(Cl,Cl,Cl)Si")]) == ["[SiH4]", "Cl[SiH](Cl)Cl"]
    assert smiles(ts.Forest("1; (1)1;")) == ["C.CC"]


def test_alkanes():
    for size in range(1, 11):
        family = ts.Species(degrees=":4").trees(size)
        lines = smiles(family)
        assert [ts.Tree(graph_of(line)) for line in lines] == list(family)
        atoms = {Chem.AddHs(Chem.MolFromSmiles(line)).GetNumAtoms() for line in lines}
        assert atoms == {3 * size + 2}


def test_substituents():
    family = ts.Species(children=":3").rooted_trees(7)
    for tree, line in zip(family, smiles(family), strict=True):
        graph = graph_of(line)
        assert (graph.nodes[0]["atom"], list(graph[0])) == ("*", [1])
        graph.remove_node(0)
        assert ts.RootedTree.from_networkx(graph, 1) == tree


def test_mixtures_of_elements():
    family = ts.Species(degrees=":2", colors=["C", "O", "Se"]).forests_of_size(4)
    found = [ts.Forest.from_networkx(graph_of(line), color="atom") for line in smiles(family)]
    assert found == list(family)


def test_every_element_is_refused_where_rdkit_refuses_it():
    from rdkit.rdBase import BlockLogs

    table = Chem.GetPeriodicTable()
    for element in map(table.GetElementSymbol, range(1, 119)):
        for bonds in range(8):
            star = molecule(f"({','.join('F' * bonds)}){element}" if bonds else element)
            with BlockLogs():
                is_valid = Chem.MolFromSmiles(f"[{element}]{'(F)' * bonds}") is not None
            if not is_valid:
                with pytest.raises(ts.InputError, match=f"{element} has {bonds} bonds"):
                    smiles(star)
                continue
            options = Chem.SmilesParserParams()
            options.removeHs = False
            atoms = Chem.MolFromSmiles(*smiles(star), options).GetAtoms()
            assert sorted(atom.GetSymbol() for atom in atoms) == sorted([element, *"F" * bonds])
            if element in ("Si", "Ge", "Sn", "As", "Se", "Te", "Al", "I", "P", "S"):
                assert not any(atom.GetNumRadicalElectrons() for atom in atoms)


@pytest.mark.parametrize(
    ("structure", "message"),
    [
        (ts.Tree("(,,,,)"), "C has 5 bonds, and takes at most 4"),
        (ts.RootedTree("(,,,)"), "C has 5 bonds"),
        (molecule("(C,C,C)O"), "O has 3 bonds"),
        (molecule("(C)red"), "'red' is not the symbol of an element"),
        (molecule("c"), "'c' is not the symbol"),
        (ts.Tree("(1)3"), "cannot hold sizes"),
        (ts.Tree("(1[&C])3[&C]"), "cannot hold sizes"),
        (ts.Forest([]), "empty forest"),
    ],
)
def test_refusals(structure, message):
    with pytest.raises(ts.InputError, match=message):
        smiles(structure)


def test_a_long_chain_has_no_parentheses():
    assert smiles(ts.Tree(nx.path_graph(20_001))) == ["C" * 20_001]


def test_the_command_writes_and_reads(run, tmp_path):
    run("list 3 --sizes 1 -o a.smi")
    assert (tmp_path / "a.smi").read_text() == "CCC\n"
    assert run("convert a.smi --labels ignore").stdout == "(1,1)1;\n"
    assert run("convert OC(C)=O --from smiles --format smiles").stdout == "C(C)(O)=O\n"
