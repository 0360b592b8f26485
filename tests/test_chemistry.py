"""The isomers of a formula. RDKit is the judge."""

import io
import itertools
import operator
import pickle
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from molecules import with_every_mark
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

import treespecies as ts
from treespecies.chemistry import from_rdkit, isomers, to_rdkit, to_smiles
from treespecies.counting.arithmetic import merges, vectors
from treespecies.formats import chunks
from treespecies.order import listing
from treespecies.planning import query

# Constitutions by surge 2.0. Stereoisomers by generating functions, and for C6H14O, C16H34 and
# C6H12O6 also by the generator enu of CombiFF.
COUNTS = {
    "C4H8": (3, 4),
    "C5H8": (9, 10),
    "C6H12": (13, 18),
    "C4H8Cl2": (9, 13),
    "C3H7NO2": (216, 291),
    "C6H14O": (32, 47),
    "C10H20": (377, 895),
    "C16H34": (10_359, 50_699),
    "C6H12O6": (104_436, 321_396),
    "C10H16O": (30_834, None),
    "C14H26O3": (145_783_926, None),
    "C10H17NO4": (352_630_193, None),
}
SMALL = "C4H8 C5H8 C6H12 C4H8Cl2 C3H7NO2 C6H14O C8H12 C5H9Cl3 C4H4Br2 C3H5NS C2H7O2P C10H22 C6H6"


def smiles(structures):
    ts.write(structures, stream := io.StringIO(), "smiles")
    return stream.getvalue().split()


def read(text, **options):
    return list(ts.read(io.StringIO(text), "smiles", **options))


@pytest.mark.parametrize("formula", COUNTS)
def test_counts(formula):
    constitutions, stereoisomers = COUNTS[formula]
    assert isomers(formula).cardinality == constitutions
    assert stereoisomers in (None, isomers(formula, stereo=True).cardinality)


def test_the_stereoisomers_of_alkanes():
    counts = [len(isomers(f"C{n}H{2 * n + 2}", stereo=True)) for n in range(1, 13)]
    assert counts == [1, 1, 1, 2, 3, 5, 11, 24, 55, 136, 345, 900]  # A000628


@pytest.mark.parametrize("stereo", [False, True])
@pytest.mark.parametrize("formula", SMALL.split())
def test_rdkit_agrees(formula, stereo):
    family = isomers(formula, stereo)
    molecules = list(map(Chem.MolFromSmiles, smiles(family)))
    assert set(map(CalcMolFormula, molecules)) == {formula}
    spellings = list(map(Chem.MolToSmiles, molecules))
    assert len(set(spellings)) == len(family)
    assert read("\n".join(spellings)) == list(map(from_rdkit, molecules)) == list(family)
    assert all(ts.verify(families=family))


@pytest.mark.parametrize("formula", ["C4H8Cl2", "C5H9Cl3", "C8H14", "C5H12O3", "C6H8Cl2"])
def test_the_stereoisomers_are_all_that_rdkit_tells_apart(formula):
    constitutions = map(to_rdkit, isomers(formula))
    expected = [each for molecule in constitutions for each in with_every_mark(molecule)]
    # Reading a text again drops the marks that a symmetry makes idle.
    assert {Chem.CanonSmiles(Chem.MolToSmiles(each)) for each in expected} == {
        Chem.CanonSmiles(line) for line in smiles(isomers(formula, stereo=True))
    }


def test_large_stereoisomers_in_any_spelling():
    for formula in ("C14H18O2", "C20H42O4", "C16H18"):
        for tree in isomers(formula, stereo=True).sample(40, seed=1):
            molecule = to_rdkit(tree)
            spellings = Chem.MolToRandomSmilesVect(molecule, 3, 1, allHsExplicit=True)
            spellings.append(Chem.MolToSmiles(Chem.AddHs(molecule)))
            assert read("\n".join([to_smiles(tree), *spellings])) == [tree] * 5


def test_members_say_what_they_are():
    plain, stereo = isomers("C4H10O"), isomers("C4H10O", stereo=True)
    [butanol] = set(plain) - set(stereo)
    assert (to_smiles(butanol), len(set(stereo) - set(plain))) == ("CCC(C)O", 2)
    saturated = ts.Species(colors={"C": ":4", "O": ":2"}).trees(5).where(color_counts={"O": 1})
    assert list(plain) == list(saturated)
    assert smiles(plain) == smiles(saturated)
    assert stereo.tally("color_counts") == Counter(ts.statistics(t)["color_counts"] for t in stereo)
    tartaric = "OC(=O)[C{}H](O)[C{}H](O)C(=O)O\n"
    forms = read(
        "".join(tartaric.format(*tags) for tags in itertools.product(["@", "@@"], repeat=2))
    )
    meso, left, right, meso_again = forms
    assert meso == meso_again
    assert len({meso, left, right}) == 3


def test_the_marks_keep_their_meaning():
    """Stored trees rely on it."""
    assert list(map(str, read("C[C@H](O)CC\nC/C=C/C"))) == [
        "(1[&C],1[&O],(1[&C])1[&C])1[&C_b];",
        "(1[&C],(1[&C])1[&C1_a])1[&C1_a];",
    ]


@pytest.mark.parametrize(
    "family",
    [
        isomers("C9H16O"),
        isomers("C9H12", stereo=True),
        isomers("C12H18", stereo=True)[::3][:40],
        isomers("C13H22", stereo=True)[5000:9000],
        isomers("C8H18O2", stereo=True),
        isomers("C9H20O2"),
        isomers("C40H82")[10**12 : 10**12 + 3000],
        isomers("C5H16S", valences={"S": 6}),
        ts.Species(degrees=":4").trees(14),
        ts.Species(children=":3").rooted_trees(11),
        ts.Species(degrees=":2", colors="C Si O").trees(7),
    ],
    ids=repr,
)
@pytest.mark.parametrize("tabulated", [listing._TABULATED_WEIGHT, 150])
def test_blocks_agree_with_single_molecules(family, tabulated, monkeypatch):
    monkeypatch.setattr(chunks, "FEWEST_FOR_BLOCKS", 0)
    monkeypatch.setattr(listing, "_TABULATED_WEIGHT", tabulated)
    query._RECENT.clear()
    fresh = pickle.loads(pickle.dumps(family))
    assert smiles(fresh) == list(map(to_smiles, family))
    query._RECENT.clear()


def test_a_block_refuses_what_is_no_molecule():
    with pytest.raises(ts.InputError, match="C has 5 bonds"):
        smiles(ts.Species(degrees=":5").trees(16))
    with pytest.raises(ts.InputError, match="extra bonds of C do not match"):
        smiles(ts.Species(degrees=":3", colors="C C1").trees(10))
    for text in ("(C1_a)C1_b", "(C)C_a"):
        with pytest.raises(ts.InputError, match="mark"):
            to_smiles(ts.Tree.parse(text, labels="colors"))


@pytest.mark.parametrize("tabulated", [listing._TABULATED_WEIGHT, 8])
@pytest.mark.parametrize("formula", ["C7H14Cl2", "C11H22", "C5Cl12"])
def test_the_order_of_stereoisomers(formula, tabulated, monkeypatch):
    monkeypatch.setattr(listing, "_TABULATED_WEIGHT", tabulated)
    query._RECENT.clear()
    family = isomers(formula, stereo=True)
    members = list(family)
    assert members == sorted(set(members))
    assert len(members) == family.cardinality
    for rank in range(0, len(members), len(members) // 150 + 1):
        assert (family[rank], family.index(members[rank])) == (members[rank], rank)
        assert list(family[rank : rank + 6]) == members[rank : rank + 6]
    query._RECENT.clear()


@pytest.mark.parametrize("stereo", [False, True])
def test_questions(stereo):
    family = isomers("C7H14O", stereo)
    wiener = {tree: int(nx.wiener_index(tree)) for tree in family}
    assert family.tally("wiener") == Counter(wiener.values())
    assert family.mean("wiener") == Fraction(sum(wiener.values()), len(wiener))
    assert family.mass == sum(Fraction(1, tree.automorphism_count) for tree in family)
    for value in (min(wiener.values()), 68):
        chosen = family.where(wiener=value)
        assert list(chosen) == [chosen[k] for k in range(len(chosen))]
        assert list(chosen) == [tree for tree in family if wiener[tree] == value]
    for each in (
        family,
        family.where(diameter=5),
        family.where(color_counts={"C_a" if stereo else "O1": 1}),
    ):
        best = each.minimizing("wiener")
        assert list(best) == [t for t in each if wiener[t] == min(map(wiener.__getitem__, each))]
        assert list(pickle.loads(pickle.dumps(best))) == list(best)
    assert eval(f"ts.{family.where(leaves=4)[3:]!r}") == family.where(leaves=4)[3:]
    assert sum(map(len, family.arrays())) == len(family)
    assert set(family.sample(9, seed=1, model="labeled")) <= set(family)


def test_the_stereoisomers_with_the_most_stereocentres():
    """The tables for extremes cannot see identical branches, and so not the marks either."""

    def count(node, below):
        return below + ("_" in node.color)

    centres = ts.Statistic(0, operator.add, count, count, monotone=True)
    family = isomers("C7H16", stereo=True)
    assert family.maximum(centres) == 1
    assert list(family.maximizing(centres)) == [tree for tree in family if centres(tree) == 1]
    assert len(family.maximizing(centres)) == 4


def carbonyl(**changes):
    """The state says whether a C=O bond was seen, and which atom has a double bond that leads up.

    That makes sense only on molecules.
    """

    def close(node, state):
        is_seen, below = state
        if below:
            return is_seen or {node.color[0], below} == {"C", "O"}, ""
        return is_seen, node.color[0] * (node.color[1:2] == "1")

    arguments = {
        "merge": lambda a, b: (a[0] or b[0], max(a[1], b[1])),
        "close": close,
        "value": lambda node, state: close(node, state)[0],
    }
    return ts.Statistic((False, ""), **arguments | changes)


def test_a_statistic_is_tried_only_on_molecules():
    family, pattern = isomers("C5H10O"), Chem.MolFromSmarts("C=O")
    expected = [tree for tree in family if to_rdkit(tree).HasSubstructMatch(pattern)]
    assert (list(family.where(carbonyl(), True)), len(expected)) == (expected, 7)
    assert family.tally(carbonyl()) == {False: 34, True: 7}
    with pytest.raises(ts.InputError, match="depends on the root"):
        family.tally(carbonyl(value=lambda node, state: state[0]))


def test_large_formulas():
    assert isomers("C30H50O").cardinality == 6_750_281_604_544_162
    for stereo in (False, True):
        family = isomers("C30H50O", stereo)
        for tree in family.sample(3, seed=1):
            assert CalcMolFormula(to_rdkit(tree)) == "C30H50O"
            assert family[family.index(tree)] == tree
    assert isomers("C30H50O", True).minimum("wiener") == isomers("C30H50O").minimum("wiener")


def test_tables_with_mostly_dead_merges(monkeypatch):
    """The judge is the plain product, which tries every pair of states."""

    def found():
        query._RECENT.clear()
        family = isomers("C8H11NO2SCl2")
        return family.cardinality, family.sample(8, seed=1), list(family[10**6 : 10**6 + 50])

    monkeypatch.setattr(merges, "_FEWEST_DEAD_MERGES", 10**9)
    expected = found()
    monkeypatch.setattr(merges, "_FEWEST_DEAD_MERGES", 0)
    monkeypatch.setattr(vectors, "_FEWEST_PAIRS_TO_SKIP", 0)
    assert found() == expected
    assert {CalcMolFormula(to_rdkit(tree)) for tree in expected[1]} == {"C8H11Cl2NO2S"}


def test_valences():
    family = isomers("C2H6O2S", valences={"S": 6})
    assert read("CS(=O)(=O)C")[0] in family
    assert read("CS(=O)(=O)C")[0] not in isomers("C2H6O2S")
    assert {CalcMolFormula(to_rdkit(tree)) for tree in family} == {"C2H6O2S"}
    assert read("\n".join(smiles(family))) == list(family)
    assert eval(f"ts.{family!r}") == family
    assert smiles([*isomers("NaOH", valences={"Na": 1}), *isomers("H2"), *isomers("CO2")]) == [
        "O[Na]",
        "[HH]",
        "C(=O)=O",
    ]


@pytest.mark.parametrize(
    "text",
    ["CH3CH2OH", "H6C2O", " C2 H6 O ", "C₂H₆O", "(CH3)2O", "CH3-CH2-OH", "O[C(H)3]2", "C 2 H6O1"],
)
def test_formulas_as_people_type_them(text):
    assert isomers(text) == isomers("C2H6O")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("c2h6o", "did you mean C2H6O"),
        ("CH3CL", "did you mean CH3Cl"),
        ("Ch4", "did you mean CH4"),
        ("C2H6Xx", "column 5: Xx is no element"),
        ("Co2", "for two elements, write CO"),
        ("C02", "oxygen is the letter O"),
        ("NH4+", "leave out the charge"),
        ("CH3COO-", "leave out the charge"),
        ("[OH-]", "leave out the charge"),
        ("sih4", "did you mean SiH4"),
        ("n-C4H10", "n is no element; a formula looks like"),
        ("NaCl", "--valences Na=1"),
        ("2H2O", "'2' is out of place"),
        ("(CH3", r"\) is missing"),
        ("CH3)2", "out of place"),
        ("", "an element is missing"),
        ("C5000H10002", "limited to 2,000"),
    ],
)
def test_bad_formulas(text, message):
    with pytest.raises(ts.InputError, match=message):
        isomers(text)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("C2H8", "at most 6 hydrogens"),
        ("CH3", "odd number"),
        ("Cl4", "too few valences"),
        ("O3", "no tree of single, double and triple bonds"),
        ("C2", "no tree of single, double and triple bonds"),
    ],
)
def test_a_formula_without_isomers(formula, reason, run):
    assert list(isomers(formula)) == list(isomers(formula, stereo=True)) == []
    result = run(f"count --formula {formula}")
    assert result.stdout == "0\n"
    assert reason in result.stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("C1CC1", "has a ring"),
        ("c1ccccc1", "has a ring"),
        ("CC(=O)[O-]", "atom 4, O, has a charge"),
        ("[13CH4]", "is an isotope"),
        ("C[2H]", "is an isotope"),
        ("C[CH2]", "is a radical"),
        ("C(C", "no SMILES"),
        ("C(C)(C)(C)(C)C", "no valid molecule"),
        ("C$C", "quadruple"),
        ("CCN(=O)=O", "a nitro group"),
        ("CC[N+](=O)[O-]", "a nitro group"),
        ("C[N+](C)(O)O", "has a charge"),
        ("CN=N#N", "N with five bonds"),
        ("C[N](C)(C)(C)C", "no valid molecule"),
        ("*C.C", "only some of these molecules"),
        ("*CC*", "at most one wildcard"),
        ("CCé", "no SMILES"),
    ],
)
def test_a_file_names_the_line(line, message):
    with pytest.raises(ts.InputError, match=f"line 3: .*{message}"):
        read(f"CCO\n# a remark\n{line}\nCC\n")


@pytest.mark.parametrize(
    ("text", "same_as", "note"),
    [
        ("CCO ethanol", "OCC", "names"),
        ('SMILES,name\n"CCO"', "OCC", "heading"),
        ("[CH3:1]O", "CO", "map of atoms"),
        ("C[C@H](O)C(C)CC", "CC(O)C(C)CC", "leaves some stereocentre"),
        ("C/C=C/C=CCC", "CC=CC=CCC", "leaves some stereocentre"),
        ("C/C=N/O", "CC=NO", "but for those at"),
        ("C[S@](=O)[C@H](C)O", "CS(=O)[C@H](C)O", "but for those at"),
        ("C/C=C=C=C/C", "CC=C=C=CC", "but for those at"),
        ("CC(Cl)=[C@]=C(C)Br", "CC(Cl)=C=C(C)Br", "but for those at"),
        ("CC.O", "CC\nO", "several trees"),
        ("C/C(\\F)=C/C", "CC(F)=CC", "slashes at a double bond contradict"),
        ("C/C=C(/F)/C", "CC=C(F)C", "slashes at a double bond contradict"),
        ("C[C@H](O)CC |r|", "CC(O)CC", "mixture"),
        ("C[C@H](O)CC |$;x;;;$,r| name", "CC(O)CC", "mixture|names|extension"),
        ("CCO |$x;;$|", "CCO", "the extension of a SMILES was dropped"),
    ],
)
def test_nothing_is_dropped_silently(text, same_as, note):
    with pytest.warns(ts.InputNote, match=note):
        found = read(text)
    assert found == read(same_as)


def test_substituents_mixtures_and_skeletons():
    alkyls = ts.Species(children=":3", colors=["C"]).rooted_trees(6)
    assert read("\n".join(smiles(alkyls))) == list(alkyls)
    for text in ("*[C@H](C)CC", "*/C=C/C", "*/C(C)=C\\Cl", "*=CC"):
        assert Chem.CanonSmiles(to_smiles(*read(text))) == Chem.CanonSmiles(text)
    assert smiles(read("O.C=C", kind="forests")) == ["O.C=C"]
    assert read("C[C@H](O)C=C(C)CC", labels="ignore") == [ts.Tree("((1,1)1,(1,(1)1)1)1")]
    assert read("[H]C([H])([H])O\n[H][H]") == [*isomers("CH4O"), *isomers("H2")]
    with pytest.raises(ts.InputError, match="--kind trees"):
        read("CCO", kind="rooted")
    with pytest.raises(ts.InputError, match="2 molecules"):
        from_rdkit(Chem.MolFromSmiles("C.C"))


def test_the_extension_holds_whatever_the_first_line(tmp_path):
    formulas = ("SiO2", "Si3H6", "C2H4BrCl", "C2H6", "C3H6O", "He", "N2", "CH4")
    families = [isomers(formula, stereo=True) for formula in formulas]
    for tree in itertools.chain(*families, isomers("C2H5O2P", valences={"P": 5})):
        ts.write(tree, tmp_path / "a.smi")
        assert list(ts.read(tmp_path / "a.smi")) == [tree]
    with pytest.raises(ts.InputError, match="--from smiles"):
        list(ts.read(io.StringIO("[Si](=O)=O")))


def test_marks_that_only_rdkit_holds():
    assert [from_rdkit(Chem.MolFromSmiles("C/C=C/C", sanitize=False))] == read("C/C=C/C")
    with pytest.warns(ts.InputNote, match="mixture"):
        assert [from_rdkit(Chem.MolFromSmiles("C[C@H](O)CC |&1:1|"))] == read("CC(O)CC")


@pytest.mark.parametrize(
    "text", ["C/C=C/CC=CC |c:4|", "C/C=C/CC=CC |t:4|", "C/C=C/C |c:1|", "C/C=C/C |r|"]
)
def test_slashes_beside_an_extension(text):
    molecule = Chem.MolFromSmiles(text)
    [tree] = read(text)
    assert Chem.MolToSmiles(to_rdkit(tree)) == Chem.MolToSmiles(molecule)
    assert from_rdkit(molecule) == from_rdkit(Chem.MolFromSmiles(text, sanitize=False)) == tree


def test_a_mark_that_the_user_cleared_stays_cleared():
    molecule = Chem.MolFromSmiles("C/C=C/C/C=C/CC")
    molecule.GetBondWithIdx(1).SetStereo(Chem.BondStereo.STEREONONE)
    with pytest.warns(ts.InputNote, match="open"):
        assert [from_rdkit(molecule)] == read("CC=CCC=CCC")


@pytest.mark.parametrize(
    ("smiles", "formula", "valences"),
    [
        ("O[Cl](=O)(=O)=O", "HClO4", {"Cl": 7}),
        ("O[I](=O)=O", "HIO3", {"I": 5}),
        ("CC[C@H](C)[N](=O)=O", "C4H9NO2", {"N": 5}),
    ],
)
def test_high_valences_stay_neutral(smiles, formula, valences):
    [tree] = read(smiles)
    assert tree in isomers(formula, stereo=True, valences=valences)
    assert not any(atom.GetFormalCharge() for atom in to_rdkit(tree).GetAtoms())
    assert from_rdkit(to_rdkit(tree)) == tree


def test_reading_avoids_what_takes_quadratic_time(monkeypatch):
    for name in ("GetBonds", "GetBondWithIdx"):
        monkeypatch.setattr(Chem.Mol, name, lambda *_: pytest.fail("RDKit counts up to each bond"))
    assert len(read("C" + "/C=C/[C@H](O)" * 500 + "F")[0]) == 2002


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "a range of counts") for text in ("C4H8-10", "C4-6H10")),
        *((text, "isotopes") for text in ("CD3OD", "T2O", "[13C]H4", "13CH4", "¹³CH4")),
        *((text, "a salt or a hydrate") for text in ("C2H7N.HCl", "CuSO4·5H2O")),
        *((text, "looks like a SMILES") for text in ("C#N", "c1ccccc1", "C[C@H](N)O")),
    ],
)
def test_what_is_no_formula_is_named(text, cause):
    with pytest.raises(ts.ParseError, match=cause):
        isomers(text)


def test_a_smiles_in_the_place_of_a_formula(run):
    with pytest.warns(ts.InputNote, match="looks like a SMILES, and is taken as the formula C2O2"):
        assert isomers("CC(=O)O") == isomers("C2O2")
    assert run("list --formula CC(=O)O").stderr.count("looks like a SMILES") == 1
    for formula in ("CO2", "CCl4", "CO", "ClF", "CH3CH2OH", "(CN)2"):
        assert "SMILES" not in run(f"count --formula {formula}").stderr


def test_the_command(run):
    assert run("count --formula C2H6OS --valences S=6 --valences P=5").stdout == "21\n"
    assert run("count --formula C6H12O6 --stereo").stdout == "321396\n"
    assert run("count --formula CH4OS --valences S=4").stdout != run("count --formula CH4OS").stdout
    run("list --formula C8H18 -o octanes.smi")
    table = run("info octanes.smi --index wiener --labels ignore --format csv").stdout
    assert sorted(int(row.rpartition(",")[2]) for row in table.split()[1:]) == sorted(
        itertools.chain(*([w] * n for w, n in isomers("C8H18").tally("wiener").items()))
    )
    [line] = run("sample --formula C9H14O --stereo --seed 1 --format smiles").stdout.split()
    assert CalcMolFormula(Chem.MolFromSmiles(line)) == "C9H14O"
    assert "6 of 6" in run("verify --formula C5H10O --stereo").stdout
    for line, message in (
        ("count 5 --formula CH4", "either a size or --formula"),
        ("list", "either a size or --formula"),
        ("count --formula H2S --valences S=4,S=6", "twice"),
        ("count 5 --stereo", "go with --formula"),
        ("count --formula CH4 --degrees :3", "leave out --degrees"),
        ("count --formula CH4 --valences S", "must look like S=6"),
    ):
        assert message in run(line, status=2).stderr


def test_a_picture_has_elements_and_multiple_bonds():
    single, double, triple = (ts.to_svg(*read(text)) for text in ("CCN", "CC=N", "CC#N"))
    assert [svg.count("<path") - single.count("<path") for svg in (double, triple)] == [1, 2]
    assert ">N<" in triple
    assert "N2" not in triple
    assert len(set(map(ts.to_svg, isomers("C4H8", stereo=True)))) == 4


def test_only_reading_needs_rdkit(tmp_path):
    script = """
import sys
sys.modules["rdkit"] = None
from treespecies.cli import main
main()
"""

    def run(*arguments):
        command = [sys.executable, "-c", script, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert run("list", "--formula", "C4H8", "--stereo", "-o", "a.smi").returncode == 0
    assert len(Path(tmp_path, "a.smi").read_text().split()) == 4
    refusal = run("info", "a.smi")
    assert refusal.returncode == 2
    assert "'chemistry' extra: pip install rdkit" in refusal.stderr
