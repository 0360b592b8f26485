"""The notation of grammars: what it accepts, and the place of each mistake."""

import pickle
import re
import sys

import pytest
from grammars import EXPRESSIONS, deriver, grammars, written
from hypothesis import given, settings
from hypothesis import strategies as st

import treespecies as ts

grammar = ts.Species.from_grammar
TOKEN = re.compile(r"\w+|\S")


def test_layout_does_not_matter():
    loose = """\ufeff# expressions\r
        Expr =
            x | one |  # the leaves
            neg( Expr )
          | add{Expr,
                Expr}   | sub (Expr, Expr) | if(Test, Expr, Expr);;

        Test = less(Expr,Expr)|equal{Expr,Expr};
    """
    species = grammar(loose)
    assert species == grammar(EXPRESSIONS) == eval(f"ts.{species!r}")
    assert hash(species) == hash(pickle.loads(pickle.dumps(grammar(EXPRESSIONS))))
    assert species.colors == ("add", "equal", "if", "less", "neg", "one", "sub", "x")
    assert species != grammar("Expr = x")


@pytest.mark.parametrize(
    ("repeat", "sizes"),
    [
        ("*", [1, 2, 3, 4, 5, 6, 7]),
        ("+", [2, 3, 4, 5, 6, 7]),
        ("?", [1, 2]),
        ("^3", [4]),
        ("^2:5", [3, 4, 5, 6]),
        ("^4:", [5, 6, 7]),
        ("^:2", [1, 2, 3]),
        ("^0", [1]),
    ],
)
@pytest.mark.parametrize("brackets", ["()", "{}", "<>"])
def test_repeats(repeat, sizes, brackets):
    species = grammar(f"T = f{brackets[0]}x{repeat}{brackets[1]}")
    assert [len(species.rooted_trees(n)) for n in range(1, 8)] == [n in sizes for n in range(1, 8)]


def test_names_sizes_and_bare_types():
    species = grammar("T = U | f(distinct, big@3, 0, _) | f(); U = T | m{distinct}")
    members = [str(tree) for n in range(8) for tree in species.rooted_trees(n)]
    assert members == ["f", "m{distinct}", "f(distinct,big@3,0,_)"]


def test_a_tree_with_two_derivations_counts_once():
    species = grammar("T = f(A*, B*) | f(B, B) | f(A, A); A = x | y; B = y | z")
    assert len(species.rooted_trees(3)) == 8  # all nine pairs but f(z,x)


@given(grammars(), st.integers(1, 6))
def test_a_set_is_refused_only_if_it_has_too_few_branches(rules, needed):
    # Without their types, the items of these rules derive finitely many trees.
    def finite(term):
        if isinstance(term, str):
            return "x", 1, ()
        return *term[:2], tuple((finite(t), min(a, 1), min(b, 1)) for t, a, b in term[2])

    rules = {"A": [finite(rules["A"][1])]}
    trees = sum(len(deriver(rules)(size)) for size in range(1, 27))
    try:
        grammar(f"S = top{{distinct A^{needed}}}\n{written(rules)}")
    except ts.ParseError:
        assert trees < needed


def test_the_order_of_a_sequence_tells_the_members_of_a_set_apart():
    species = grammar("S = z | s{distinct T^4}; T = f(A?, k, A?); A = a")
    assert list(map(str, species.rooted_trees(13))) == ["s{f(k),f(a,k),f(k,a),f(a,k,a)}"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1, column 1: the grammar has no rule"),
        ("t = x", "line 1, column 1: expected a type"),
        ("T -> x", "line 1, column 3: expected '='"),
        ("T = x + f(T)", "line 1, column 7: write '|' between alternatives"),
        ("T = x * T", "line 1, column 7: a product is a node with several branches"),
        ("T = ", "line 1, column 4: expected a name"),
        ("T = x |", "line 1, column 8: expected a name"),
        ("T = x |\nU = y", "line 2, column 3: a new rule starts"),
        ("T = x y", "line 1, column 7: expected '|' or the end"),
        ("T = x\n  | f(T, T", "line 2, column 6: this bracket is not closed"),
        ("T = f(x}", "line 1, column 8: expected ',' or ')'"),
        ("T = f(x,)", "line 1, column 9: expected a name"),
        ("T = f(x | y)", "line 1, column 9: expected ',' or ')'"),
        ("T = f<x, y>", "line 1, column 8: a cycle holds one item"),
        ("T = x*", "line 1, column 6: only an item in brackets"),
        ("T = f(x^5:2)", "line 1, column 8: this range runs backwards"),
        ("T = f(x^n)", "line 1, column 9: expected a number"),
        ("T = x@0", "line 1, column 7: a node has a size of 1"),
        ("T = f(distinct x)", "line 1, column 7: 'distinct' stands once"),
        ("T = x | Add(T, T)", "line 1, column 9: Add starts with a capital"),
        ("T = é", "line 1, column 5: expected a name of ASCII"),
        ("T = x\nU = f(V)", "line 2, column 7: the type V has no rule"),
        ("T = x\nT = y", "line 2, column 1: the type T has a rule on line 1"),
        ("T = x | f(T) | f{T}", "line 1, column 16: the colour f has {} here, and () at line 1"),
        ("T = f{T*} | f{distinct T*}", "line 1, column 13: the colour f has {distinct} here"),
        ("T = x | U\n  U = f(U, T)", "line 2, column 3: the type U derives no tree"),
        ("T = U; U = T", "line 1, column 1: the type T derives no tree"),
        ("T = f{distinct A^3}; A = x | y", "line 1, column 1: the type T derives no tree"),
        ("T = f{distinct A, B}; A = x; B = x | x", "the type T derives no tree"),
        ("T = f{distinct A, A, x}; A = x | y", "the type T derives no tree"),
    ],
)
def test_mistakes_have_a_place(text, message):
    with pytest.raises(ts.ParseError, match=re.escape(message)):
        grammar(text)


OVERLAPPING = "; ".join(f"A{k} = x | y{k}" for k in range(14))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T = " + "x" * 100_000, "line 1, column 5: the length of a grammar"),
        ("T = " + "f(" * 100_000, "line 1, column 206: the nesting of brackets"),
        ("T = x\nU = f(T^999999999999)", "line 2, column 7: the number of types, nodes and"),
        ("T = " + "|".join(f"x{k}" for k in range(1001)), "column 4895: the number of colours"),
        ("T = x\n| f(A^12, y, A*); A = x | y", "line 2, column 3: the number of states"),
        (f"T = f{{{', '.join(f'A{k}' for k in range(14))}}}; {OVERLAPPING}", "column 5: the"),
    ],
    ids=lambda value: value[:30],
)
def test_limits_have_a_place(text, message):
    with pytest.raises(ts.LimitError, match=message):
        grammar(text)


def test_the_parser_does_not_recurse():
    text, frame, depth = "T = " + "f(" * 100 + "x" + ")" * 100, sys._getframe(), 0
    grammar("T = f(x)")
    while frame := frame.f_back:
        depth += 1
    usual = sys.getrecursionlimit()
    sys.setrecursionlimit(depth + 40)
    try:
        species = grammar(text)
    finally:
        sys.setrecursionlimit(usual)
    assert len(species.rooted_trees(101)) == 1


@given(grammars(), st.randoms(use_true_random=False))
def test_spaces_and_comments_change_nothing(rules, random):
    text = written(rules)
    lines = [TOKEN.findall(line) for line in text.splitlines()]
    gaps = {token: [" ", "\t", "\n", " # a remark\n\n"] for token in "=|,({<"}
    loose = "".join(
        "".join(token + random.choice(gaps.get(token, [" ", "  "])) for token in line)
        + random.choice([";", "\n", ";\r\n"])
        for line in lines
    )
    try:
        species = grammar(text)
    except ts.InputError as error:
        with pytest.raises(type(error)):
            grammar(loose)
        return
    assert grammar(loose) == species
    assert repr(species) == f"Species.from_grammar({text.replace(chr(10), '; ')!r})"


@settings(max_examples=300)
@given(grammars(), st.integers(0, 999), st.sampled_from([*"(){}<>,|;=*^:@#A\n", "", "distinct "]))
def test_a_damaged_text_is_read_or_refused_at_a_place(rules, place, sign):
    tokens = re.findall(r"\w+|\W", written(rules))
    tokens[place % len(tokens)] = sign
    text = "".join(tokens)
    try:
        species = grammar(text)
    except ts.InputError as error:
        line, column = map(int, re.match(r"line (\d+), column (\d+): ", str(error)).groups())
        assert column <= len(text.split("\n")[line - 1]) + 1
    else:
        assert eval(f"ts.{species!r}") == species


def test_only_a_text_is_a_grammar(tmp_path):
    with pytest.raises(TypeError, match="read_text"):
        grammar(tmp_path)


@pytest.mark.parametrize(
    ("text", "our_way"),
    [
        ("E -> x", "not '->'; write '=' after a type"),
        ("E ::= x", "not '::='; write '=' after a type"),
        ("<E> ::= x", "a type has no brackets around it"),
        ("E = x // a leaf", "a comment starts with '#'"),
        ("-- sums\nE = x", "a comment starts with '#'"),
        ("E = x | Add(E, E)", "as in add(...)"),
        (f"T = f{{{','.join(f'a{k}' for k in range(11))}}}", "cost 2^k states or more, and here k"),
    ],
)
def test_a_message_shows_our_way_to_write_it(text, our_way, run):
    assert our_way in run("count", "3", "--grammar", text, status=2).stderr


def test_the_ways_out_of_many_items_in_braces_work():
    items = [f"a{k}" for k in range(11)]
    nested = f"T = f{{g{{{','.join(items[:6])}}}, {','.join(items[6:])}}}"
    assert len(grammar(nested).rooted_trees(13)) == 1
    assert len(grammar(f"T = f({','.join(items)})").rooted_trees(12)) == 1


def test_a_type_that_is_never_reached(run):
    text = "Num = one | two; E = Num | add(E,E)"
    with pytest.warns(ts.InputNote, match="^E is never reached from the first rule.* here Num$"):
        grammar(text)
    assert run("count", "1:3", "--grammar", text).stderr.count("never reached") == 1
    assert not run("count", "3", "--grammar", "E = f(g(N*)) | U; N = one; U = x").stderr
