"""Tables with a column of SMILES or of terms, and files of which only some molecules are trees."""

import io
import subprocess
import sys
import warnings

import pytest
from rdkit import Chem

import treespecies as ts
from treespecies.chemistry import from_rdkit

BUTANE, ETHANOL, ETHYLAMINE = (from_rdkit(Chem.MolFromSmiles(s)) for s in ("CCCC", "CCO", "CCN"))


def read(text, name="a.csv", **options):
    """The structures, and the notes in one text."""
    stream = io.BytesIO(text) if isinstance(text, bytes) else io.StringIO(text)
    stream.name = name
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        return list(ts.read(stream, **options)), "\n".join(str(note.message) for note in notes)


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "a.tsv", "a.smi"])
@pytest.mark.parametrize(
    "text",
    [
        "name,smiles\nbutane,CCCC\nethanol,CCO",
        "SMILES;name\r\nCCCC;butane\r\n;\r\nCCO;ethanol\r\n",
        'No\tSmiles\tmass\n1\tCCCC\t58,1\n#2\t"CCO"\t46,1',
        'Compounds of 2020\n\nname,Smiles\n"1,2-dimethylethane",CCCC\nname,Smiles\nx,CCO',
        '"name" "smiles"\n"1" "butane" "CCCC"\n"2" "ethanol" "CCO"',
        "Table 1, solvents\nname,smiles\nbutane,CCCC\nethanol,CCO",
        "canonical_smiles,id\nCCCC,1\nCCO,2",
        "CanonicalSMILES,IsomericSMILES\nC,CCCC\nC,CCO",
        "smiles,name\nCCCC,1,2-dimethylethane\nCCO,ethanol",
        "sep=;\nnaïve;smiles\né;CCCC\nb;CCO".encode("cp1252"),
        "name,smiles\nbutane,CCCC\nethanol,CCO".encode("utf-16"),
    ],
)
def test_the_column_of_smiles_is_read(text, name):
    molecules, notes = read(text, name)
    assert molecules == [BUTANE, ETHANOL]
    assert "was read, and the others were dropped" in notes


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "a.smi"])
def test_a_single_column_is_no_list_of_terms(name):
    assert read("smiles\nCCCC\nCCC(C)", name)[0] == [BUTANE, BUTANE]
    assert read('"smiles"\n"1","CCCC"\n"2","CCC(C)"', name)[0] == [BUTANE, BUTANE]


@pytest.mark.parametrize("format", ["smiles", "csv", None])
def test_a_cell_may_span_lines(format):
    text = 'smiles,note\nCCO,"toxic gas\nCO forms"\nCCN,none'
    assert read(text, format=format)[0] == [ETHANOL, ETHYLAMINE]


def test_an_extension_may_hold_commas():
    expected = read("C/C=C\\C/C=C\\C", "a.smi")[0]
    assert read("name,smiles,id\nx,CC=CCC=CC |c:1,4|,7")[0] == expected
    # A name in Newick may have a bar too.
    assert len(read('newick,id\n"(sp|a,b);",x|y')[0][0]) == 3


@pytest.mark.parametrize(
    "rows", ["C[C@H](O)CC\t|&1:1|\tx", "C[C@H](O)CC |r| x", "\tCC(O)CC\tx", "CC(O)CC 2-butanol"]
)
def test_a_loose_row_below_a_header(rows):
    assert read(f"smiles\tname\n{rows}\nCCO\ty", "a.smi")[0] == read("CC(O)CC\nCCO", "a.smi")[0]


def test_quotes_that_may_be_ditto_marks_get_a_note():
    molecules, notes = read('smiles\tname\nCCO\t"\nCCCC\t"\nCCN\tx', "a.smi")
    assert molecules == [ETHANOL, ETHYLAMINE]
    assert 'line 2: a single " was read as one end of a cell' in notes


def test_a_table_that_names_edges_too_offers_its_molecules():
    text = "id,smiles,source,target\n1,CCO,ChEMBL,EGFR\n2,CCN,ChEMBL,HER2"
    assert "say --from smiles" in read(text)[1]
    with pytest.raises(ts.InputError, match="parallel edges.*say --from smiles"):
        read(text.replace("HER2", "EGFR"))
    assert read(text, format="smiles")[0] == read(text, format="csv")[0] == [ETHANOL, ETHYLAMINE]


def test_molecules_above_a_heading_are_no_title():
    assert read("CCO\nSMILES\tname\nCCN\tx", "a.smi")[0] == [ETHANOL, ETHYLAMINE]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,smiles\nx,CCO\nN,N,N-trimethylamine,CN(C)C", "line 3: the row has more cells"),
        ("name,smiles,gas\n1,2-ethanediol,OCCO,no\nx,CCN,CO", "line 3: the rows above have one"),
        ("name,smiles\nx,CCO\ny", 'line 3: the row ends before the column "smiles"'),
        ("name,smiles\nx,\ny,", 'line 1: the column "smiles" is empty'),
        ("id,smiles\n1,CCO\n2,NO DATA", "line 3: 'NO DATA' is no SMILES"),
        ("id,smiles\n1,CCO\n2,SMILES not known", "line 3: 'SMILES not known' is no SMILES"),
        ("id,smiles\n#1,CCO\n#2,CC(", "line 3: 'CC.' is no SMILES"),
        ("smiles,name\n,N,N-dimethylurea", "line 2: the row has more cells"),
        ("name,smiles\nx,CCO\ny,ethanol", "line 3: 'ethanol' is no SMILES"),
        ('name,term\nx,f(y)\nz,"# none"', "line 3: '# none' is not a term"),
    ],
)
def test_a_row_out_of_line_is_refused(text, message):
    for name in ("a.csv", "a.txt"):
        with pytest.raises(ts.InputError, match=message):
            read(text, name)


def test_a_header_alone_holds_no_molecules():
    assert read("name,smiles", "a.txt")[0] == []


def test_each_column_has_its_kinds():
    with pytest.raises(ts.InputError, match="smiles holds no order"):
        read("name,smiles\nx,CCO", kind="plane")
    with pytest.raises(ts.InputError, match="csv holds no groupings"):
        read("newick\n1;", kind="mixed")
    assert read("name,smiles\nx,CC.O", kind="forests")[0][0].number_of_nodes() == 3


def test_our_own_table_of_terms(run):
    terms = "f(x,g{y,z})\nx\nring<a,b>\n"
    table = run("info - --index wiener --format csv", stdin=terms).stdout
    for options in ("", "--kind mixed", "--from csv"):
        result = run(f"convert - {options}", stdin=table)
        assert (result.stdout, result.stderr) == (terms, "")
    trees, notes = read('name;Term\na;"f(x,y)"\nb;x')
    assert (list(map(str, trees)), "others were dropped" in notes) == (["f(x,y)", "x"], True)
    assert "line 5: Total was read as a tree" in read(f"{table}Total,,4,20")[1]


@pytest.mark.parametrize(
    ("text", "name", "nodes"),
    [
        ("term\nf(x)", "a.term", [1, 2]),
        ("term\nf(x)", "a.txt", [1, 2]),
        ("smiles\nC(C)", "a.term", [1, 2]),
        ("f(a,term,b)\nf(a,g(x),b)", "a.txt", [4, 5]),
        ("expr,term\nterm,factor", "a.csv", [3]),
        ("cat,smiles\nsmiles,dog", "a.csv", [3]),
        ("source,target,smiles\na,b,CCO\nb,c,CCN", "a.csv", [3]),
        ("a,b\nb,smiles", "a.csv", [3]),
        ("A,B\nA,SMILES\nA,C", "a.txt", [4]),
        ("tree 1\n(a,smiles,C);\n(a,C,b);", "a.nwk", [4, 4]),
        ("f(a,smiles,b)", "a.txt", [4]),
        ("f(x,term,y)\nf(x,g(z),y)", "a.csv", [4, 5]),
        ("CCO\tethanol\tsmiles\nCC\tethane\tsmiles", "a.smi", [3, 2]),
        ("NO\tSMILES\n1\tCCC", "a.smi", [3]),
    ],
)
def test_other_formats_may_have_these_words(text, name, nodes):
    assert list(map(len, read(text, name)[0])) == nodes


FAULTY = [
    "C1CC1",
    "CC[O-]",
    "c1ccccc1",
    "CN(=O)=O",
    "C(C",
    "[13CH4]",
    "C[CH2]",
    "*C*",
    "FC(F)(F)(F)F",
]


@pytest.mark.parametrize("header", ["", "smiles\n"])
def test_one_note_counts_the_skipped_molecules_by_cause(header):
    text = header + "\n".join(["CCO", *FAULTY, "CCN"])
    with pytest.raises(ts.InputError, match=r"has a ring.*--skip-invalid \(skip_invalid=True\)"):
        read(text, format="csv" if header else "smiles")
    molecules, note = read(text, format="csv" if header else "smiles", skip_invalid=True)
    assert molecules == [ETHANOL, ETHYLAMINE]
    line = 2 + bool(header)
    assert note.startswith(f"skipped 9 of 11 molecules: 2 with a ring (first in line {line}), 1 ")
    for cause in "charge", "nitro", "cannot read", "isotope", "radical", "wildcard", "valence":
        assert cause in note
    assert "\n" not in note


def test_a_reader_that_stops_early_is_told_too():
    molecules = ts.read(io.StringIO("C1CC1\nCCO\nCCN"), "smiles", skip_invalid=True)
    assert next(molecules) == ETHANOL
    with pytest.warns(ts.InputNote, match="skipped 1 of 2"):
        molecules.close()


def test_only_molecules_are_skipped():
    assert "map of atoms" not in read("[CH3:1]C(*)*", "a.smi", skip_invalid=True)[1]
    with pytest.raises(ts.InputError, match="--kind trees"):
        read("CCO", "a.smi", kind="rooted", skip_invalid=True)
    with pytest.raises(ts.ParseError):
        read("(1,1)1;\n(1,1", "a.nwk", skip_invalid=True)
    with pytest.raises(TypeError, match="skip_invalid must be True or False"):
        read("CCO", skip_invalid="no")


def test_the_commands_skip(run):
    text = "name,smiles\nbenzene,c1ccccc1\nethanol,CCO\n"
    for command in ("convert -", "info -", "draw - -o a.svg"):
        assert "--skip-invalid" in run(command, stdin=text, status=2).stderr
        assert "skipped 1 of 2" in run(f"{command} --skip-invalid", stdin=text).stderr


@pytest.mark.parametrize("text", ["CCCC,0\nCCC,0\nCCO,0", "CCC(C)\nCC(C)"])
def test_another_reading_of_smiles_gets_a_note(text, run):
    assert "say --from smiles" in read(text)[1]
    [note] = (n for n in run("convert -", stdin=text).stderr.splitlines() if "smiles" in n)
    assert ("guessed the format edges" in note) == ("," in text)
    assert len(read(text, format="smiles")[0]) == len(text.split())


@pytest.mark.parametrize("text", ["n1,n2\nn2,n3", "bob,son\nson,cop", "C,N\nN,O", "f(x)"])
def test_names_get_no_such_note(text):
    assert "smiles" not in read(text)[1]


@pytest.mark.parametrize("text", ["CC(C)C", "CCO", "C[C@H](O)CC", "CCN(=O)=O"])
def test_a_refusal_offers_smiles(text, run):
    for result in run("info", text, status=2), run("info -", stdin=text, status=2):
        assert "--from smiles" in result.stderr
        assert ("nitro group" in result.stderr) == ("N" in text)


def test_the_offer_needs_no_rdkit():
    script = "import sys; sys.modules['rdkit'] = None; from treespecies.cli import main; main()"
    result = subprocess.run([sys.executable, "-c", script, "info", "CC(C)C"], capture_output=True)
    assert b"say --from smiles, but this needs rdkit" in result.stderr
