import base64
import re
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import treespecies as ts
from treespecies import asep
from treespecies.drawing.composition import compose

TREE = ts.Tree("(1,1)1")
a, b, alpha, x1 = sympy.symbols("a b alpha x_1")


def reading(picture):
    return " ".join(label.words.tex.strip("$") for label in picture.labels)


@pytest.mark.parametrize(
    ("coefficient", "text"),
    [
        (1, ""),
        (-1, "-"),
        (np.int64(12), "12"),
        (Fraction(-1, 8), "- 1 8"),
        (sympy.Rational(3, 4), "3 4"),
        (0.1 + 0.2, "0.3"),
        (np.float32(-2.5), "- 2.5"),
        (Decimal("1.5e-9"), r"1.5 \times  10^{-9}"),
        (7 * 10**5000, r"(\approx  7 \times  10^{5000})"),
        (1 - 2j, r"(1 - 2\,i)"),
        (a - b, "(a - b)"),
        (-(a + 1) / (2 * b**2), "- a + 1 2b^{2}"),
        (alpha * x1**2, r"\alpha \,x_{1}^{2}"),
        (a / (b + 1) + 1 / (a * b), r"(a/(b + 1) + 1/(a\,b))"),
        (2 * 3**a, r"2 \cdot  3^{a}"),
        ((-2) ** a, "(-2)^{a}"),
        (sympy.exp(-a) * sympy.sin(b), r"\mathrm{sin}(b) e^{a}"),
        (sympy.sqrt(a + b) / sympy.factorial(a + 1), "(a + b)^{1/2} (a + 1)!"),
        (sympy.Symbol("5%"), r"5\mbox{\%}"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_coefficients(coefficient, text):
    assert reading(compose({TREE: coefficient})) == text


def test_terms_keep_their_order_and_zeros_vanish():
    picture = compose({"(1)1": -2, "1": 0, "3": 0.0, TREE: 5})
    assert (reading(picture), len(picture.discs)) == ("- 2 + 5", 5)
    assert reading(compose({TREE: a - a})) == "0"
    assert reading(compose(Counter([TREE, TREE]), captions=True)) == "2 P = 2"


def test_a_formula_reads_as_in_the_paper():
    """The term in gamma^4 of the expansion at the end of section 7.3."""
    picture = compose(asep.forest_formula(4))
    assert reading(picture) == (
        r"(L - 1)\,E_{4} 4!\,p\,(1 - x) = L^{3} 48 3 W - W + W + W , - 9 W , + 5 W , ,"
    )
    assert len(picture.discs) == 4 + 2 + 4 + 3 + 5 + 6
    assert "= - L^{2} 72" in reading(compose(asep.forest_formula(3)))


@pytest.mark.parametrize("width", [None, 246])
def test_lines_break_within_the_width(width):
    assert 200 < compose(asep.forest_formula(6), width=width).extent().real <= (width or 450)


def test_signs_and_diagrams_share_an_axis():
    paths = {ts.RootedTree("(" * k + "1" + ")1" * k): -1 for k in range(4)}
    picture = compose(paths)
    (height,) = {round(label.centre.imag, 6) for label in picture.labels}
    for k in range(4):
        nodes = picture.discs[k * (k + 1) // 2 :][: k + 1]
        assert np.mean([node.centre.imag for node in nodes]) == pytest.approx(height, abs=1)
    assert len({label.centre.imag for label in compose(paths, columns=2).labels}) == 2


def test_a_mapping_to_other_things_is_still_a_gallery():
    gallery = ts.to_svg([TREE, "3"])
    assert ts.to_svg({TREE: "path", "3": None}) == ts.to_svg({TREE: True, "3": False}) == gallery
    with pytest.warns(ts.InputNote, match="'1/2' is no coefficient"):
        assert ts.to_svg({TREE: 1, "3": "1/2"}) == gallery


@pytest.mark.parametrize("value", [float("nan"), -float("inf"), sympy.oo, sympy.nan])
def test_a_coefficient_is_finite(value):
    with pytest.raises(ts.InputError, match="finite"):
        compose({TREE: value})


def test_jupyter_shows_a_formula_with_diagrams():
    formula = asep.forest_formula(3)
    data = re.search(r"base64,([^\"]+)", formula._repr_html_())[1]
    assert base64.b64decode(data).decode() == formula._repr_svg_() == ts.to_svg(formula)
    long = asep.forest_formula(9)
    assert (long._repr_html_(), long._repr_svg_()) == (None, None)
