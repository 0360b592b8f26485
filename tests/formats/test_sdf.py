"""SDF and MOL files. RDKit writes them."""

import gzip
import io

import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

import treespecies as ts
from treespecies.chemistry import from_rdkit, isomers, to_rdkit

ETHANOL = from_rdkit(Chem.MolFromSmiles("CCO"))
BLOCK = Chem.MolToMolBlock(Chem.MolFromSmiles("CCO"))


def read(text, **options):
    return list(ts.read(io.StringIO(text), **options))


def block_of(smiles):
    return Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))


def in_space(molecule):
    molecule = Chem.AddHs(molecule)
    AllChem.EmbedMolecule(molecule, randomSeed=1)
    return Chem.MolToMolBlock(molecule)


@pytest.mark.parametrize("write", [Chem.MolToMolBlock, Chem.MolToV3KMolBlock, in_space])
def test_stereoisomers_come_back(write):
    formulas = "C8H12", "C12H14", "C5H9Cl3", "C7H14O2"
    trees = [tree for each in formulas for tree in isomers(each, stereo=True).sample(12, seed=1)]
    assert read("".join(f"{write(to_rdkit(tree))}$$$$\n" for tree in trees)) == trees


def test_the_extension_the_option_or_the_mark_chooses_it(tmp_path):
    without_mark = BLOCK.replace(" V2000", "")
    for name in ("a.mol", "a.sdf", "a.SD"):
        (tmp_path / name).write_text(without_mark)
        assert list(ts.read(tmp_path / name)) == [ETHANOL]
    (tmp_path / "a.sdf.gz").write_bytes(gzip.compress(BLOCK.replace("\n", "\r\n").encode()))
    assert list(ts.read(tmp_path / "a.sdf.gz")) == read(without_mark, format="sdf") == [ETHANOL]
    with pytest.warns(ts.InputNote), pytest.raises(ts.InputError):
        read(without_mark)


@pytest.mark.parametrize(
    "name", ["ethanol", "(R)-2-x", "# 7", "702", "[1]", "f(x)", "CCO", "é 1 2"]
)
@pytest.mark.parametrize("format", [None, "sdf"])
def test_any_name_is_dropped_with_a_note(name, format):
    with pytest.warns(ts.InputNote, match="line 1: the names of the molecules"):
        assert read(f"{name}{BLOCK}$$$$\n" * 2, format=format) == [ETHANOL] * 2


def test_fields_of_data_are_dropped_with_a_note():
    with pytest.warns(ts.InputNote, match="line 11: .* fields of data"):
        assert read(f"{BLOCK}> <boils>\n78\n\n$$$$\n{BLOCK}") == [ETHANOL] * 2


def test_a_node_may_have_the_name_of_the_mark():
    assert read("1000 V2000\n1000 V2001") == [ts.Tree("(1,1)1")]


def test_blank_lines_may_come_or_go():
    assert read(f"{BLOCK.lstrip()}$$$$\n\n\n{BLOCK}$$$$\n\n") == [ETHANOL] * 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (block_of("C1CC1"), "has a ring"),
        (block_of("CC[O-]"), "has a charge"),
        (BLOCK.replace("M  END", ""), "does not end with a line 'M  END'"),
        (BLOCK.replace(" O  ", " Ph "), "RDKit cannot read it"),
        (BLOCK.replace(" O  ", " Q  "), "this is a query"),
        (Chem.MolToMolBlock(Chem.MolFromSmarts("C[N,O]")), "this is a query"),
        (BLOCK.replace("  2  3  1", "  2  3  8"), "this is a query"),
        (BLOCK.replace("M  END", "A    3\nOMe\nM  END"), "the alias 'OMe'"),
        (Chem.MolToMolBlock(Chem.Mol()), "has no atoms"),
    ],
)
def test_a_faulty_record_is_refused_or_skipped(text, message):
    file = f"{BLOCK}$$$$\n{text}$$$$\n{BLOCK}"
    with pytest.raises(ts.InputError, match=f"line 12: .*{message}.*--skip-invalid"):
        read(file)
    with pytest.warns(ts.InputNote, match="skipped 1 of 3 molecules"):
        assert read(file, skip_invalid=True) == [ETHANOL] * 2


@pytest.mark.filterwarnings("ignore::treespecies.InputNote")
@pytest.mark.parametrize("first", [BLOCK, BLOCK.replace("M  END", "")])
def test_files_that_were_joined_lose_no_molecule(first):
    with pytest.raises(ts.ParseError, match=r"line 14: another molecule .* \$\$\$\$"):
        read(first + BLOCK, skip_invalid=True)


def test_what_is_not_read_of_a_table_gets_a_note():
    lines = Chem.MolToMolBlock(Chem.MolFromSmiles("CC(O)CC")).split("\n")
    lines[5] = lines[5].replace("C   0  0  0", "C   0  0  1")
    with pytest.warns(ts.InputNote, match="parity"):
        assert read("\n".join(lines)) == read("CC(O)CC", format="smiles")
    with pytest.warns(ts.InputNote, match="S-groups"):
        read(BLOCK.replace("M  END", "M  STY  1   1 SUP\nM  SAL   1  1   3\nM  END"))
    racemate = Chem.MolToV3KMolBlock(Chem.MolFromSmiles("C[C@H](O)CC |&1:1|"))
    with pytest.warns(ts.InputNote, match="mixture"):
        assert read(racemate) == read("CC(O)CC", format="smiles")


def test_substituents_mixtures_and_skeletons():
    assert read(block_of("*CC")) == read("*CC", format="smiles")
    with pytest.warns(ts.InputNote, match="R-group"):
        assert read(BLOCK.replace(" O  ", " R1 ")) == read("*CC", format="smiles")
    assert read(block_of("C[C@H](O)CC"), labels="ignore") == [ts.Tree("(1,1,(1)1)1")]
    assert list(map(len, read(block_of("CC.O"), kind="forests"))) == [3]
