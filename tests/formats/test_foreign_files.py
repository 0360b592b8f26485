"""Files as other programs and people write them: the right trees, or a message."""

import io
import re
import warnings

import pytest

import treespecies as ts

STAR, PATH, FORK = "(,,)", "(,)", "(,(,))"


def read(text, *arguments, **options):
    """The structures of a text, and its notes as one string."""
    with warnings.catch_warnings(record=True, action="always") as notes:
        found = list(ts.read(io.StringIO(text), *arguments, **options))
    return found, " | ".join(str(note.message) for note in notes)


def graphml(body, keys="", namespace="http://graphml.graphdrawing.org/xmlns"):
    return f'<graphml xmlns="{namespace}">{keys}<graph>{body}</graph></graphml>'


EDGE = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
SIZE = '<key id="s" {} attr.name="size" attr.type="int"><default>3</default></key>'

# The text, its trees, and a word of its notes; None where there must be no note.
NEWICK = [
    ("3\n(1,1)3", ["3", "(1,1)3"], None),
    ("((a,b)\n#1,(c,d),\ne);", ["((,),(,),)"], "shape"),
    ("((a,b) #1,(c,d) #1,e #1);", ["((,),(,),)"], "shape"),
    ("(1,1)3; # first\n# second\n(1)1;", ["(1,1)3", "(1)1"], None),
    ("1\n(a,b,c);", [STAR], "count"),
    ("3 1\n(a,(b,c));", [FORK], "count"),
    ("  3  1\n\n(a,(b,c));", [FORK], "count"),
    ("//\n(a,b,c);\n//\n(a,b,c);", [STAR, STAR], "shape"),
    ("a;\n(a,b);\nb;", ["1", PATH, "1"], "shape"),
    ("(ant,b\nee:0.1\n2,'cave\nfly':1e\n-3);", [STAR], "shape"),
    ("(a:1,b:1):0.\n1;", [PATH], "shape"),
    ("(a,b)ro\not;\n(a,b,c)9\n5;", [PATH, STAR], "shape"),
    ("(x[45].2:0.1,b:1);", [PATH], "shape"),
    ("(a:NaN,b:1);", [PATH], "shape"),
    ("(a:,b:1);", [PATH], "shape"),
    ("[\na note\n]\n(1,1)3;", ["(1,1)3"], None),
    ("[1]\n(1,1)3;\n[2] (1)1;", ["(1,1)3", "(1)1"], None),
    ("[]\n(1)1; 3;", ["(1)1", "3"], None),
    ("(1)1;\n[1, 2, 2]", ["(1)1"], "list of numbers"),
    ("[a,[b,c]]\n(1)1;", ["(1)1"], "a list"),
    ("[Smith and Jones, 2001]\n(1)1;", ["(1)1"], None),
    ("3\n[&R] (1,1)1;", ["3", PATH], None),
    ("(1,1)3;\t2", ["(1,1)3", "2"], "after the tab"),
    ("a:0.5", ["1"], "shape"),
    ("(1[&C],1)3;", ["(1,1)3"], "only some nodes"),
    ("Here they are:\n\n```\n(1,1)3;\n```\nand\n~~~newick\n5;\n~~~", ["(1,1)3", "5"], "fences"),
]
CSV = [
    ('"name, short",newick,P\nx,"(1,1)3;",2', ["(1,1)3"], None),
    ('newick,note\n"(1,1)3;","odd:\n3, 5 and 7"\n5;,', ["(1,1)3", "5"], None),
    ('note,newick\n"a\n# b\n\n","(1,\n1)3;"', ["(1,1)3"], None),
    ('"two\nlines",newick\nx,3', ["3"], None),
    ('id,newick\n#1,"(1,1)3;"\n# a remark, really\n#2,5', ["(1,1)3", "5"], None),
    ('#,newick\n#1,"(1,1)3;"', ["(1,1)3"], None),
    ('"newick"\t"P"\n"1"\t"(1,1)3;"\t2\n"2"\t"5;"\t1', ["(1,1)3", "5"], None),
    ('"newick" "P"\n"1" "(1,1)3;" 2\n"2" "5;" 1', ["(1,1)3", "5"], None),
    ('"newick"\n"1" "(1,1)3;"\n"2" "5;"', ["(1,1)3", "5"], None),
    ("newick,P\n1,5,1\n2,7,1", ["5", "7"], None),
    ('newick,P\n"(1,1)3;",2,\n5,1,', ["(1,1)3", "5"], None),
    ('Trees of 2024\n\nP;newick\n2;"(1,1)3;"', ["(1,1)3"], "Trees of 2024"),
    ("P;newick\n1;(1)1; 3;", ["(1)1"], "past the last heading"),
    ("id,newick\na,3\nb,", ["3"], "skipped"),
]
LISTS = [
    ("[[], [[]]]", ["(,())"], None),
    ("[]\n[[]]\n[[],\n []]", ["1", "(1)1", PATH], None),
    ("[]", ["1"], None),
    ("1[2[], 3[]]", [PATH], "labels"),
    ("[0]\n[[1], [[0], 2], 0]", ["1", "(,())"], "labels"),
    ("[1]\n[1, 2]", ["1", "(1)1"], None),
    ("1\n1 2\n1 2\n1 2 2", ["1", "(1)1", "(1)1", PATH], None),
    ("0\n0 1\n0 1 1", ["1", "(1)1", PATH], None),
    ("0 1\n0 1", ["(1)1", "(1)1"], None),
    ("1 2  2 2", [STAR], None),
    ("1\n0 1 1", ["1", PATH], None),
    ("0 1\n1 2 2", ["(1)1", PATH], None),
    ("[[1, 2, 2],\n [1, 2, 3]]", [PATH, PATH], None),
    (" 0  1  1  1", [STAR], None),
    ('"1 2 2"\n"1 2 2 2"', [PATH, STAR], None),
    ("1 2 3\n1 2  2 2", [PATH, STAR], None),
    ("[[1, 2, 2, 2],\n [1, 2, 3, 3]]", [STAR, STAR], None),
]
EDGES = [
    ("[(0, 1), (1, 2), (1, 3)]", [STAR], None),
    ("[('a', 'b', {}),\n ('b', 'c', {})]\n[[0,1]]", [PATH, "(1)1"], None),
    ("[\n [\n  0,\n  1\n ],\n [\n  1,\n  2\n ]\n]", [PATH], None),
    ("0 1\n1 2", [PATH], None),
    ("0 1 {}\n1 2 {}", [PATH], None),
    ("0 1 {'weight': 2, 'a': 'b'}\n1 2 {}", [PATH], "dropped"),
    ("0 1 0.5\n1 2 7\n1 3 1e-3", [STAR], "dropped"),
    ("0 1 2.0", ["(1)1"], "dropped"),
    ("0 3  1 3  2 3", [STAR], None),
    ("0\n0 1\n0 1  1 2", ["1", "(1)1", PATH], None),
    ("\nGraph 1, order 4.\n4 3\n0 1  0 2\n0 3\n\nGraph 2, order 1.\n1 0\n", [STAR, "1"], None),
    ("ant bee\nbee fly # sic", [PATH], None),
    ("Homo sapiens\tHomo\nHomo erectus\tHomo", [PATH], None),
    ('"a, b",c\nc,d', [PATH], None),
    ("Source;Target;Weight\na;b;0,5\nb;c;1", [PATH], None),
    (",source,target\n0,0,1\n1,0,2\n2,0,3", [STAR], None),
    ('"from" "to"\n"1" "a" "b"\n"2" "a" "c"', [PATH], None),
    ("id,parent\n1,\n2,1.0\n3,1.0", [PATH], None),
    ("source target\nroot 1\n1 2", [PATH], None),
    ("0.000e+00 1.000e+01\n10 2", [PATH], None),
    ("0 -- 1\n1 -- 2\n2 -- 3", ["(,())"], None),
    ("u v\nv w", [PATH], None),
    ("My tree\n0 1\n0 2", [PATH], "skipped"),
    ("4\n0 1\n0 2\n0 3", [STAR], "number of nodes"),
    ("4 3\n1 2\n1 3\n1 4", [STAR], "numbers of nodes and edges"),
    ("source target\n4 3\n0 1\n0 2\n0 3", ["(,,())"], None),
    ("0 1\n1 0\n1 2\n2 1", [PATH], None),
    ("0-1\n1-2\n1-3", [STAR], None),
    ("a -> b;\nb->c;", [PATH], None),
    ("0 1, 1 2, 1 3", [STAR], None),
    ("(0, 1)\n(1, 2)\n(1, 3)", [STAR], None),
    ("(1, 2), (2, 3)", [PATH], None),
    ("(1,2)\n(2,3)", ["(1,2)", "(2,3)"], "--from edges"),
    ("{{1,2},{2,3}}", [PATH], None),
    ("[[0 1]\n [1 2]\n [1 3]]", [STAR], None),
    ("""[('a', 'b'), ("b", 'c')]""", [PATH], None),
    (",a,b\n0,1,2\n1,1,3\n2,1,4", [STAR], None),
    ("source;target;weight\na;b;0,5\nb;c;1,5", [PATH], None),
    ("caf\u00e9 a\ncafe\u0301 b", [PATH], None),
    ('a b\nb "#c"\n"#c" d\n#e f', ["(,())"], None),
    ("node,parent\na,-\nb,a\nc,a", [PATH], None),
    ("id,parent_id\n1,N/A\n2,1\n3,1", [PATH], None),
    ("id,parent\nnone,\nb,none\nc,none", [PATH], None),
    ("id,parent\n1,0\n2,1\n3,1", [STAR], "has no row"),
    ("id,parent,size\n1,,3\n2,1,1", ["(1)1"], "column size"),
    ("0 -1\n1 0\n2 0", [STAR], "marks the root"),
]
GRAPHS = [
    ('graph [\n# 5" wide\n node [ id 0 label "a\n#b"\n]\n]\n// end', ["1"]),
    (graphml(f'<node id="c"><graph>{EDGE}</graph></node><edge source="c" target="a"/>'), [PATH]),
    (f"<graphml><graph>{EDGE}</graph><graph>{EDGE}</graph></graphml>", ["(1)1", "(1)1"]),
    (graphml(EDGE, SIZE.format('for="all"')), ["(3)3"]),
    (graphml(EDGE, SIZE.format("")), ["(3)3"]),
    (graphml(EDGE, SIZE.format('for="edge"')), ["(1)1"]),
    (graphml('<node id="a"><data key="c">\n#ff0000</data></node>', '<key id="c"/>'), ["1"]),
    (graphml(EDGE, '<key id="x" for="node" attr.name="x" attr.type="vector"/>'), ["(1)1"]),
    (graphml(EDGE, namespace="http://graphml.graphdrawing.org/xmlns/graphml"), ["(1)1"]),
    (
        'Creator "x"\ngraph\n[\n node [ id 7 size 3 ] node [id 2 size 1]\n'
        "edge [ source 7 target 2 ]\n]",
        ["(1)3"],
    ),
    ('/* a\n# } */ graph "G" { size="7,7"; a -- b -- c; b -- {d} // }\n}\n', [STAR]),
    (
        'digraph{node[size=1]; a[size=3,label=<<b>}</b>>]; a->{b "}"}}\nstrict graph\n{ x }',
        ["(,)3", "1"],
    ),
    (
        "#NEXUS [note]\nBEGIN TREES;\n TREE * 'a=b' = [&U] (1,1)3;\n tree t=5;\nEND;",
        ["(1,1)3", "5"],
    ),
    (":FaYiL\n;oQ", ["((,),(()))", "(,(),(()))"]),
]
NEXUS = [
    "#nexus\nbegin trees; translate 1 ant, 2 'a; bee', 3 fly;\ntree t [p=1] = (1:1,(2:1,3:1));end;",
    "#NEXUS\nbegin taxa; taxlabels ant bee fly; end;\nbegin trees;\ntree t = (1,(2,\n3));",
    "#NEXUS\nbegin data; matrix\nant (AC)T [;]\n;end; begin trees; tree t = (a,(b,c)); end;",
]


@pytest.mark.parametrize(
    ("text", "trees", "note"),
    [
        *NEWICK,
        *CSV,
        *LISTS,
        *EDGES,
        *((text, trees, None) for text, trees in GRAPHS),
        *((text, [FORK], "shape") for text in NEXUS),
    ],
)
def test_the_trees_and_the_notes(text, trees, note):
    found, notes = read(text)
    assert found == list(map(ts.Tree, trees))
    assert note in notes if note else not notes
    if "```" not in text:
        assert read(f"```\n{text}\n```".replace("\n", "\r\n"))[0] == found


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a,b,c);\ndone;", "line 2.*'done' is not Newick"),
        ("start;\n(a,b,c);", "line 1.*'start' is not Newick"),
        ("(a,b,c);\n2", "line 2.*not Newick"),
        ("(a,\n# b, c\nd);", "only between trees"),
        ("((a,(b)#H1),(#H1,c));", "network"),
        ("((a,(b)x#1:1::0.3),(x#1,c));", "network"),
        ("(1)1;\n[[], []]", "--from brackets"),
        ("('a,b);\n('c,d);", "no partner"),
        ('newick,note\n3,"open\n5,x', "line 2.*no partner"),
        ('newick,note\n3,"open\n5,"x"', "line 2: not valid CSV"),
        ("a,newick\nx,1\ny, 3,5", "line 3.*more cells"),
        ("[[], [[]]", "']' is missing"),
        ("[[], [] []]", "column 9"),
        ("0 1 2\n1 2 3", "--from levels or --from edges"),
        ("2 0\n0 1", "--from parents or --from edges"),
        ("[0, 1, 1,\n 0, 1", "holds no tree"),
        ("[None, 0, 0]", "holds no tree"),
        pytest.param("0 1\n" * 300 + "0 1  1 2  2 3", "or --from edges", id="late pairs"),
        ("Tree 1\n0 1\n1 2", "a title or an edge"),
        ("#N/A\t1\n1\t2\n1\t3", "a title or an edge"),
        pytest.param(f"graph {{ a; {'a--' * 20_000}b }}", "too long for Graphviz", id="chain"),
        ("0 ~ 1\n1 ~ 2", "holds no tree"),
        ("4 3\n0 1\n0 2\n0 3", "line 1: the numbers of nodes and edges, or an edge"),
        ("0 1\n1 2\n\n0 1\n1 2", "parallel edges"),
        ("id,a,b\n1,2,3\n2,3,4\n3,4,5", "numbers of the rows"),
        ("a b\nb #c\n#c d", "line 3: a comment or an edge"),
        ("(a,b,c);\nscore: 12.5", "line 2.*'score' is not Newick"),
        ("newick\n(1,1)3;", "quotes"),
        ('{"id": 0, "children": []}', "tree_graph"),
        ('{"nodes": [0, 1], "edges": [[0, 1]]}', "a node looks like"),
        ("5 7", "--from edges"),
        ("0 1\n1 2\n2 0", "cycle"),
        ("a b\nb c\nd e", "no path"),
        ("[(0, 1), (1, 2), 3]", "expected a list of edges"),
        ("hello world", "holds no tree"),
        (graphml('<node id="a"/><edge source="a" target="b"/>'), "'b', which no <node> declares"),
        (graphml(EDGE + '<node id="a"/>'), "repeated"),
        (graphml(EDGE + "<hyperedge/>"), "hyperedge"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "not valid GML"),
        ("graph { a -> b }", "not valid DOT"),
        ("graph { a -- b }\ngraph { c", "line 2: not valid DOT"),
        ("graph { a -- b; b -- a }", "parallel edges"),
        ("#NEXUS\nbegin trees; tree t = (a,b)", "ends before"),
        ("#NEXUS\nbegin trees; tree t = (a,b)\ntree u = (c,d); end;", "line 3.*expected"),
        ("#NEXUS\ntree t = (a,b);", "begin trees"),
        (";oQ", "the graph before it"),
        ("% net\n*Vertices 2\n*Edges\n1 2", "Pajek.*read_pajek"),
        ("&B[_", "digraph6.*underlyingg"),
        ('<phyloxml xmlns="http://www.phyloxml.org"/>', "PhyloXML.*Phylo.convert"),
        ("0 2\n1 {}\n2 {}\n1 0\n2 0", "read_multiline_adjlist"),
        ("newick  S  P\n1;      1  1", "write csv"),
    ],
)
@pytest.mark.parametrize("labels", [None, "ignore"])
def test_messages(text, message, labels):
    with pytest.raises(ts.InputError, match=message):
        read(text, labels=labels)


@pytest.mark.parametrize("text", ["//\n(a,b,c);\n//\n(a,b,c);", "2\n(a,b,c);\n(a,b,c);"])
def test_ignoring_labels_invents_no_tree(text):
    assert read(text, labels="ignore")[0] == [ts.Tree(STAR)] * 2


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("[[], [[]]]", "(1,(1)1)1;"),
        ("b c\na b", "((1)1)1;"),
        ("child,parent\nb,a\nc,b", "((1)1)1;"),
        ("0 3  1 3  2 3", "(1,1,1)1;"),
        ("digraph { b -> c; a -> b }", "((1)1)1;"),
        ("graph { root=c; a -- b -- c }", "((1)1)1;"),
    ],
)
def test_roots(text, tree):
    assert read(text, kind="rooted") == ([ts.RootedTree(tree)], "")


@pytest.mark.parametrize(
    ("text", "forests"),
    [
        ("[]\n(1,\n1)3; 5\n(,)\n3;", ["", "(1,1)3; 5;", "(,)", "3"]),
        ("[] [[]]\n[]", ["1; (1)1;", "1"]),
        ("a b\nb c\nd e\nf", ["(,); (1)1; 1;"]),
    ],
)
def test_forests(text, forests):
    assert read(text, kind="forests") == (list(map(ts.Forest, forests)), "")


@pytest.mark.parametrize("text", ["1[2[], 3[]]", "[[], []]", "[(0, 1), (1, 2)]", "[1, 2]"])
@pytest.mark.parametrize("kind", [ts.RootedTree, ts.Forest])
@pytest.mark.filterwarnings("ignore:.*list of numbers")
def test_parse_drops_no_structure_as_a_comment(kind, text):
    with pytest.raises(ts.ParseError, match="brackets|no tree"):
        kind.parse(text)


@pytest.mark.parametrize(
    "template",
    [
        '{"nodes": [{"id": 0, "size": SIZE}], "edges": []}',
        graphml('<node id="a"><data key="s">SIZE</data></node>', SIZE.format("")),
        "graph [ node [ id 0 size SIZE ] ]",
        "graph { a [size=SIZE] }",
    ],
)
def test_sizes_that_are_for_drawing(template):
    assert read(template.replace("SIZE", "20"))[0] == [ts.Tree("20")]
    with pytest.raises(ts.InputError, match=re.escape("--labels ignore (labels='ignore' in read")):
        read(template.replace("SIZE", "7.5"))
    for size in ("20", "7.5"):
        assert read(template.replace("SIZE", size), labels="ignore")[0] == [ts.Tree("1")]


@pytest.mark.parametrize("text", ["(1,2)\n(2,3)\n(2,4)", "[0, 1]\n[1, 2]\n[1, 3]"])
def test_a_pair_a_line_with_the_format(text):
    assert read(text, "edges") == ([ts.Tree(STAR)], "")


@pytest.mark.parametrize(
    ("text", "options", "note"),
    [
        ("5 2\n0 1\n2 3", {"kind": "forests"}, "if it counts"),
        ("left,right\na,b\na,c", {"kind": "forests"}, "a header names"),
        ("1\n(1,2,(3,4));", {"labels": "ignore"}, "a tree of one node"),
    ],
)
def test_a_first_line_in_doubt_gets_a_note(text, options, note):
    assert note in read(text, **options)[1]


def test_taxa_named_by_numbers_are_sizes_only_on_request():
    text = "#NEXUS\nbegin trees; translate 1 11, 2 13; tree t = (1,2); end;"
    with pytest.raises(ts.ParseError, match="--labels sizes or --labels ignore"):
        read(text)
    assert read(text, labels="sizes")[0] == [ts.Tree("(11,13)")]
    assert read(text, labels="ignore")[0] == [ts.Tree(PATH)]


def test_pairs_with_single_spaces_need_the_format():
    assert read("0 3 1 3 2 3\n0 1 1 2", "edges") == ([ts.Tree(STAR), ts.Tree(PATH)], "")


def test_notes_point_at_the_caller():
    with pytest.warns(ts.InputNote) as notes:
        list(ts.read(io.StringIO("1\n(a,b);")))
    assert {note.filename for note in notes} == {__file__}
