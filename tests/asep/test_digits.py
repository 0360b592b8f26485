from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from treespecies import asep
from treespecies.asep import rounding
from treespecies.asep.cumulants import enclosed, recurrence
from treespecies.asep.filling import Filling
from treespecies.asep.regimes.crossover import crossover_values


def rounded(fraction, digits):
    return Context(prec=digits).divide(Decimal(fraction.numerator), Decimal(fraction.denominator))


def test_reference_values(reference):
    for row in reference["large_rings"]:
        ring = asep.Ring(row["sites"], row["particles"], row["p"], row["q"])
        value = ring.cumulants(row["order"], digits=15)[row["order"]]
        assert isinstance(value, sympy.Float)
        assert str(value) == row["cumulant"]


@pytest.mark.parametrize("digits", [1, 15, 60])
@pytest.mark.parametrize(
    "arguments", [(90, 45, 1, "1/2"), (300, 290, 0, 2), (40, 17, 1, "0.999999999"), (70, 20, 1, 3)]
)
def test_every_digit_against_exact_fractions(arguments, digits, monkeypatch):
    monkeypatch.setattr("treespecies.asep.cumulants.dispatch._LIGHT_WORK", 0)
    ring = asep.Ring(*arguments)
    approximate = ring.cumulants(5, digits=digits)
    for k, exact in ring.cumulants(5).items():
        assert Decimal(str(approximate[k])) == rounded(exact, digits)


@settings(max_examples=30)
@given(
    st.integers(1, 60),
    st.integers(1, 60),
    st.fractions(0, "9/10", max_denominator=10),
    st.integers(20, 90),
)
def test_the_bounds_hold_at_low_precision(particles, holes, x, bits):
    filling = Filling(particles + holes, particles)
    sums = recurrence.tree_sums(enclosed.BallSpace(filling, x, bits), 4)
    exact = asep.Ring(*filling, 1, x).cumulants(4)
    for k, interval in enumerate(recurrence.reduced_cumulants(filling.sites, *sums), 2):
        low, high = map(rounding.binary_fraction, interval._mpi_)
        assert low <= exact[k] / (1 - x) <= high


def test_a_poor_first_precision_is_raised(monkeypatch):
    ring = asep.Ring(1000, 300, 1, "999/1000")
    expected = ring.cumulants(6, digits=15)
    monkeypatch.setattr(enclosed, "_first_precision", lambda *_: 60)
    assert ring.cumulants(6, digits=15) == expected


def test_symmetric_rings_and_their_neighbours():
    at_one = asep.Ring(10**4, 3000, 1, 1).cumulants(6, digits=8)
    near = asep.Ring(10**4, 3000, 1, 1 - Fraction(1, 10**12)).cumulants(6, digits=8)
    assert [at_one[k] for k in (1, 3, 5)] == [0, 0, 0]
    assert [at_one[k] for k in (2, 4, 6)] == [near[k] for k in (2, 4, 6)]


def test_an_unsettled_value_falls_back_or_raises(monkeypatch):
    ring = asep.Ring(200, 100, 1, "1/2")
    expected = ring.cumulants(3, digits=9)
    monkeypatch.setattr(enclosed, "_ATTEMPTS", 0)
    assert ring.cumulants(3, digits=9) == expected
    with pytest.raises(ArithmeticError, match="cannot be told from 0"):
        asep.Ring(10**5, 5000, 1, "1/2").cumulants(3, digits=9)


def test_a_tie_in_the_last_digit(monkeypatch):
    monkeypatch.setattr("treespecies.asep.cumulants.dispatch._LIGHT_WORK", 0)
    assert str(asep.Ring(10**6, 1, 1, "1/4").cumulants(2, digits=2)[2]) in ("1.2", "1.3")


def test_threads_and_global_settings():
    def work(digits):
        ring = asep.Ring(2000, 700, 1, "9/10")
        return ring.cumulants(4, digits=digits), asep.crossover(3, f"1.{digits}", digits)

    with flint.ctx.workprec(11), mpmath.workprec(13):
        with ThreadPoolExecutor(6) as pool:
            results = list(pool.map(work, range(10, 70, 10)))
        assert (flint.ctx.prec, flint.ctx.cap, mpmath.mp.prec) == (11, 10, 13)
    crossover_values.cache_clear()
    assert results == [work(digits) for digits in range(10, 70, 10)]


def test_progress_reaches_the_end():
    shares = []
    asep.Ring(5000, 2000, 1, "1/2").cumulants(4, digits=10, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[0] < shares[-1] == 1
