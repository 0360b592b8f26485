"""The Bethe roots against routes that know nothing of them."""

import json
import math
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import treespecies as ts
from treespecies import asep
from treespecies.asep.finite_gamma import continuation, roots
from treespecies.asep.finite_gamma.equations import Equations
from treespecies.verification import check, cumulants

REFERENCE = json.loads((Path(__file__).parent / "data/finite-gamma.json").read_text())["values"]


def awkward_case(seed):
    pick = random.Random(seed)
    sites, tiny = pick.randint(2, 11), 10 ** -pick.uniform(0, 16)
    x = pick.choice([0, 1, pick.random(), pick.random(), tiny**5, 1 - tiny])
    whole = pick.randint(0, sites) + pick.choice([0, tiny, -tiny, 0.5, pick.random()])
    sign = pick.choice([-1, 1])
    others = [sign * tiny**3, sign * 200 * pick.random(), pick.uniform(-2, 2)]
    gamma = pick.choice([whole * math.log(x or 0.5) / sites] * 4 + others)
    rates, gamma = pick.choice([((1, x), gamma), ((x, 1), -gamma)])
    return asep.Ring(sites, pick.randint(1, sites - 1), *rates), max(-200, min(gamma, 200))


def test_random_rings_against_the_matrix():
    for ring, gamma in map(awkward_case, range(150)):
        found, expected = (ring.deviations(gamma, method=method) for method in ("roots", "matrix"))
        scale = ring.p * (1 + math.exp(gamma)) + ring.q * (1 + math.exp(-gamma))
        assert found[1:3] == pytest.approx(expected[1:3], rel=0, abs=1e-10 * scale), (ring, gamma)


@pytest.mark.parametrize("row", REFERENCE[:9] + REFERENCE[-1:], ids=lambda row: row["gamma"])
def test_reference_values_at_finite_gamma(row):
    ring = asep.Ring(row["sites"], row["particles"], 1, row["q"])
    assert ring.generating_function(row["gamma"]) == pytest.approx(row["E"], rel=1e-10, abs=0)


@pytest.mark.parametrize("q", [0, "1/2", "0.99", 1, "1." + "0" * 59 + "1"])
def test_tiny_gamma_keeps_its_digits(q):
    ring = asep.Ring(100, 40, 1, q)
    terms = ring.cumulants(10 if q in (0, "1/2", "0.99") else 4, digits=20)
    gammas = [1e-100, -1e-70, 1e-30, -1e-12, 1e-7, -3e-6, 2e-4 if len(terms) > 4 else 1e-5]
    series = [
        sum(v * Fraction(g) ** k / math.factorial(k) for k, v in terms.items()) for g in gammas
    ]
    expected = list(map(float, series))
    assert ring.generating_function(gammas) == pytest.approx(expected, rel=1e-10, abs=0)


@pytest.mark.parametrize("q", [0, 0.5, 0.8])
def test_the_curve_is_convex(q):
    gammas = np.linspace(-0.15, 0.05, 81)
    _, energies, slopes, _ = asep.Ring(60, 25, 1, q).deviations(gammas)
    chords = np.diff(energies) / np.diff(gammas)
    assert all(slopes[:-1] < chords)
    assert all(chords < slopes[1:])


@pytest.mark.parametrize("q", [0, 0.3, 1e-50])
def test_the_limit_of_bodineau_and_derrida(q):
    twists = np.array([-8, -25, -100, 10 * math.log(0.3)])
    limit = (1 - q) * np.expm1(0.4 * twists) * np.expm1(0.6 * twists) / np.expm1(twists)
    found = asep.Ring(250, 100, 1, q).generating_function(twists / 250)
    assert found == pytest.approx(limit, rel=1e-10)


def test_the_dynamical_phase_transition():
    def over_the_parabola(nu):
        ring = asep.Ring(200, 100, 1, math.exp(-nu / 200))
        return 200 * ring.generating_function(-nu / 400) / (-(nu**2) / 16)

    assert over_the_parabola(12) == pytest.approx(1, abs=0.04)
    assert over_the_parabola(20) < 0.85


def test_wild_guesses_reach_no_other_eigenvalue():
    pick, equations = np.random.default_rng(1), Equations(8, math.log(2), 0, 4)
    energies = []
    with np.errstate(all="ignore"):
        for _ in range(60):
            guess = np.array([*pick.normal(0, 1, 2), *pick.uniform(0, math.pi, 2), 8])
            if found := continuation.correct(equations, guess, continuation.pin_twist, 8):
                energies.append(found.energy)
    assert len(energies) > 5
    largest = asep.Ring(8, 4, 1, 0.5).generating_function(1, method="matrix")
    assert energies == pytest.approx([largest] * len(energies))


def test_a_lower_eigenvalue_is_refused(monkeypatch):
    # The eigenvalue on which Newton's method can land if it ignores multiples of 2 pi i.
    monkeypatch.setattr(roots.Collapse, "point", lambda *_: roots.Point(1948.53, 2000))
    with pytest.raises(ts.PrecisionError, match="largest eigenvalue"):
        asep.Ring(100, 50, 1, "1/2").generating_function(5)


@pytest.mark.parametrize("gamma", [1, -0.34])
def test_a_path_that_fails_comes_to_an_end(monkeypatch, gamma):
    right = continuation.correct
    monkeypatch.setattr(
        continuation, "correct", lambda *args, rough=False: right(*args, rough) if rough else None
    )
    with pytest.raises(ts.PrecisionError, match="method matrix"):
        asep.Ring(6, 2, 1, "1/2").generating_function(gamma)


def test_verify_notices_wrong_roots(monkeypatch):
    *_, comparison = cumulants.checks()
    assert check.run_check(comparison)
    right = roots.RootSolver.energy
    monkeypatch.setattr(roots.RootSolver, "energy", lambda *args: right(*args) * (1 + 1e-9))
    assert not check.run_check(comparison)
