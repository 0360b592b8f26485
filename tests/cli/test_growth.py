import pytest
import sympy


@pytest.mark.parametrize(
    ("options", "text"),
    [
        ("7 --sizes 1", "x + x**2 + x**3 + 2*x**4 + 3*x**5 + 6*x**6 + O(x**7)"),
        ("5", "x + x**2 + 2*x**3 + 3*x**4 + O(x**5)"),
        ("4 --sizes 1 --kind forests-of-size", "1 + x + 2*x**2 + 3*x**3 + O(x**4)"),
        ("4 --sizes 1 --kind rooted --by leaves", "x*y + x**2*y + x**3*(y**2 + y) + O(x**4)"),
        ("5 --leaves --kind rooted --children 0,2", "x + x**2 + x**3 + 2*x**4 + O(x**5)"),
        ("--equations --leaves --children 0,2", "B(x) = x + B(x)**2/2 + B(x**2)/2\nR(x) = B(x)"),
    ],
)
def test_series(run, options, text):
    assert run(f"series {options}").stdout == f"{text}\n"


def test_a_series_agrees_with_the_counts(run):
    series = sympy.sympify(run("series 30 --degrees :4").stdout)
    counts = dict(line.split() for line in run("count 1:29 --degrees :4").stdout.splitlines())
    assert {size: str(series.coeff("x", int(size))) for size in counts} == counts


def test_growth(run):
    assert run("growth --sizes 1 --digits 20").stdout.splitlines() == [
        "growth    2.9557652856519949747",
        "constant  0.53494960614230701455",
        "exponent  -5/2",
        "period    1",
    ]


def test_growth_with_a_period_and_an_estimate(run):
    lines = run("growth --degrees 1,3 --estimate 400").stdout.splitlines()
    assert lines[1].endswith(" for n % 2 == 0")
    assert lines[3] == "period    2"
    count = int(run("count 400 --degrees 1,3").stdout)
    assert float(lines[4].split()[1]) == pytest.approx(count, rel=0.02)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("series", "give an order"),
        ("series 5 --equations", "give an order"),
        ("series -3", "at least 1, not -3"),
        ("series 5 --by leaves,nodes", "one statistic"),
        ("series 5 --by degree-sequence", "y marks a number"),
        ("series 5 --children 0,2", "--kind rooted"),
        ("growth --degrees :2", "its trees are paths"),
        ("growth --sizes 1 --leaves", "--degrees 0,1,3:"),
        ("growth --kind forests", "for trees and rooted trees"),
        ("growth --digits 0", "at least 1"),
        ("growth --estimate 0", "at least 1"),
        ("growth --where leaves=3", "--where"),
    ],
)
def test_bad_input(run, line, message):
    result = run(line, status=2)
    assert message in result.stderr
    assert not result.stdout
