import math
from fractions import Fraction

import mpmath
import pytest
from scipy import integrate

from treespecies import asep


def test_reference_values(reference):
    for row in reference["crossover"]:
        for order, text in enumerate(row["h_from_2"], 2):
            assert float(asep.crossover(order, row["phi"], 14)) == pytest.approx(
                float(text), rel=1e-15, abs=0
            )


@pytest.mark.parametrize("phi", [0.01, 0.7, 30, 10**6])
def test_h2_against_its_integral(phi):
    with mpmath.workdps(30):
        breaks = sorted([0, min(1 / phi, 2), 1, 10])
        integral = mpmath.quad(
            lambda u: 2 * u**2 * mpmath.exp(-(u**2)) * mpmath.coth(phi * u), breaks
        )
        assert abs(mpmath.mpf(str(asep.crossover(2, phi, 20))) / integral - 1) < 1e-16


def test_h3_against_its_double_integral():
    def integrand(u, v):
        plain, mixed = u * u + v * v, u * u + u * v + v * v
        top = plain * math.exp(-plain) - mixed * math.exp(-mixed)
        return top / math.tanh(2 * u) / math.tanh(2 * v)

    expected = 6 * integrate.dblquad(integrand, 0, 8, 0, 8)[0] - 2 * math.pi / 3 / math.sqrt(3)
    assert float(asep.crossover(3, 2)) == pytest.approx(expected, rel=1e-6)


def test_infinite_phi():
    h = {k: float(asep.crossover(k, math.inf)) for k in range(2, 11)}
    assert h[2] == pytest.approx(math.sqrt(math.pi) / 2, rel=1e-14)
    assert h[3] ** 2 / (h[2] * h[4]) == pytest.approx(0.415170374174086, rel=1e-13)
    assert h == pytest.approx({k: float(asep.crossover(k, 10**6)) for k in h}, rel=1e-12)


@pytest.mark.parametrize("order", range(3, 11))
def test_evidence_for_the_small_phi_conjecture(order):
    gaps = [
        float(asep.crossover(order, phi, 8) / phi ** (order - 1) / asep.small_phi_slope(order)) - 1
        for phi in (Fraction(1, 10), Fraction(1, 20))
    ]
    assert gaps[0] / gaps[1] == pytest.approx(4, rel=0.06)
    assert abs(gaps[1]) < 0.03


ASYMMETRIES = {
    "ew": lambda sites: sites**-2,
    "weak": lambda sites: 5 / sites,
    "intermediate": lambda sites: 2 * sites**-0.7,
    "strong": lambda sites: 3 * sites**-0.5,
    "kpz": lambda sites: 0.5,
}


@pytest.mark.parametrize("regime", asep.REGIMES)
def test_finite_rings_converge(regime):
    errors = []
    for sites in (1000, 40_000):
        ring = asep.Ring(
            sites, 2 * sites // 5, 1, 1 - Fraction(f"{ASYMMETRIES[regime](sites):.5g}")
        )
        exact = ring.cumulants(5, digits=8)
        errors.append([abs(float(asep.asymptote(ring, k, regime)) / exact[k] - 1) for k in exact])
    for small, large in zip(*errors):
        assert large < small / 2
        assert large < (0.35 if regime == "intermediate" else 0.03)


def test_lee_kim_and_reversed_rates():
    ring = asep.Ring(50_000, 20_000, "1/2", 2)
    exact = ring.cumulants(4, digits=8)
    for k, value in asep.lee_kim(ring, 4).items():
        assert float(value / exact[k]) == pytest.approx(1, abs=0.002)


def test_the_conjecture_is_marked():
    ring = asep.Ring(1000, 500, 1, "0.99")
    assert [r for r in asep.REGIMES if asep.asymptote(ring, 5, r).conjecture] == ["intermediate"]


def test_bad_arguments():
    for arguments, message in (
        ((1, 1), "at least 2"),
        ((3, 0), "positive"),
        ((10, 1e-9), "limited"),
    ):
        with pytest.raises(ValueError, match=message):
            asep.crossover(*arguments)
