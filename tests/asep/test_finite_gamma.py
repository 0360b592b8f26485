import itertools
import math

import judges
import numpy as np
import pytest

import treespecies as ts
from treespecies import asep


@pytest.mark.parametrize("gamma", [-6, -0.4, 0.05, 3])
@pytest.mark.parametrize(
    "arguments", [(2, 1, 1, 0.5), (8, 5, 0.5, 2), (6, 2, 0, 1), (9, 4, 1, 0.3)]
)
@pytest.mark.parametrize("method", ["roots", "matrix"])
def test_against_the_whole_matrix(arguments, gamma, method):
    expected = max(np.linalg.eigvals(judges.tilted_matrix(*arguments, gamma)).real)
    found = asep.Ring(*arguments).generating_function(gamma, method=method)
    assert found == pytest.approx(expected, rel=1e-9)


@pytest.fixture(scope="module")
def ring():
    return asep.Ring(20, 10, 1, "1/2")


@pytest.mark.parametrize("gamma", [0, 0.3, -0.2, 2])
def test_gallavotti_cohen(ring, gamma):
    mirrored = ring.generating_function(math.log(0.5) - gamma)
    assert ring.generating_function(gamma) == pytest.approx(mirrored, abs=1e-9)


def test_the_cumulants_sum_to_e(ring):
    series = sum(v * 0.01**k / math.factorial(k) for k, v in ring.cumulants(10).items())
    assert ring.generating_function(0.01) == pytest.approx(series, abs=1e-11)


def test_large_deviation_function():
    ring = asep.Ring(12, 5, 1, "1/2")
    mean, diffusion = map(float, ring.cumulants(2).values())
    assert ring.large_deviation(mean) == pytest.approx(0, abs=1e-10)
    assert ring.large_deviation(mean + 0.01) == pytest.approx(1e-4 / 2 / diffusion, rel=1e-3)
    assert ring.large_deviation(-2) - ring.large_deviation(2) == pytest.approx(2 * math.log(2))


def test_one_particle_is_a_poisson_process():
    ring = asep.Ring(9, 1, 2, 0)
    for j in (0.001, 1, 500, 1e20):
        assert ring.large_deviation(j) == pytest.approx(j * math.log(j / 2) - j + 2)
    assert (ring.large_deviation(0), ring.large_deviation(-1)) == (2, math.inf)


def test_a_jammed_ring():
    assert asep.Ring(16, 8).generating_function(-30) == pytest.approx(-1)


@pytest.mark.parametrize("rates", [(1, "1/2"), (1, 3), (0, 2), (1, 1), (1, "1e-40")])
@pytest.mark.parametrize("method", ["roots", "matrix"])
def test_currents_lead_back_to_their_gamma(rates, method):
    ring = asep.Ring(8, 5, *rates)
    forward = ring.deviations([-1.5, -0.4, -0.01, 0, 0.3, 2, 60 * np.sign(ring.p - ring.q)])
    back = ring.deviations(current=forward.j, method=method)
    assert np.array(back) == pytest.approx(np.array(forward), rel=1e-7, abs=1e-9)


def test_the_ends_of_the_curve():
    assert asep.Ring(6, 3, 0, 2).deviations(current=0) == (math.inf, -2, 0, 2)
    assert asep.Ring(6, 3, 4, 1).deviations(current=0).gamma == pytest.approx(-math.log(2))
    assert asep.Ring(6, 6).large_deviation([0, 1]).tolist() == [0, math.inf]
    assert asep.Ring(6, 0).deviations(2) == (2, 0, 0, 0)
    for q in (0, "1/2"):
        jam = asep.Ring(120, 60, 1, q)
        assert jam.large_deviation([1e-300, 1e-14]) == pytest.approx(jam.large_deviation(0))
        with pytest.raises(ts.PrecisionError, match="give gamma instead"):
            jam.deviations(current=1e-14)


@pytest.mark.parametrize("method", ["roots", "matrix"])
@pytest.mark.parametrize("rate", [1, 1e90, 1e-90])
@pytest.mark.parametrize("filling", [(5, 2), (12, 6)])
def test_faint_currents_at_equal_rates(filling, rate, method):
    ring = asep.Ring(*filling, rate, rate)
    diffusion = float(ring.cumulants(2)[2])
    currents = rate * np.array([1e-200, 1e-50, -1e-20, 1e-17, 1e-15, -1e-13])
    found = ring.deviations(current=currents, method=method)
    assert found.gamma == pytest.approx(currents / diffusion, rel=1e-9, abs=0)
    no_cost = pytest.approx(0, abs=1e-12 * rate)
    assert found.G.max() == no_cost
    # Too small for a float are the second current, and at the large rate the gamma of the first.
    assert ring.large_deviation([1e-300, "1e-400"], method=method).max() == no_cost


@pytest.mark.parametrize("q", [0, "1e-40", "1/2", "0.999999999", "1." + "0" * 29 + "1"])
@pytest.mark.parametrize("method", ["roots", "matrix"])
def test_faint_currents_cost_what_no_current_does(q, method):
    ring = asep.Ring(12, 6, 1, q)
    found = ring.large_deviation(["1e-400", 1e-50, 1e-17, 1e-13, 3e-11], method=method)
    assert found == pytest.approx([ring.large_deviation(0)] * 5, rel=0, abs=1e-9)


def test_arrays_keep_their_shape_and_order(ring):
    gammas, shares = np.array([[0.3, -2], [-0.1, 0.3]]), []
    found = ring.generating_function(gammas, progress=shares.append)
    one_by_one = [[ring.generating_function(gamma) for gamma in row] for row in gammas]
    assert found == pytest.approx(np.array(one_by_one), rel=1e-12)
    assert shares == [1 / 3, 2 / 3, 1]
    assert ring.generating_function(["3/10", 0]).tolist() == [pytest.approx(found[0, 0]), 0]
    assert ring.large_deviation([]).shape == (0,)
    for scalar in (1, "1", np.float32(1), np.array(1.0)):
        assert type(ring.generating_function(scalar)) is type(ring.large_deviation(scalar)) is float


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: asep.Ring(2001, 5).generating_function(1), "2,000"),
        (lambda: asep.Ring(40, 20).generating_function(1, method="matrix"), "default method"),
        (lambda: asep.Ring(4, 2).generating_function(1, method="series"), "roots, matrix"),
        (lambda: asep.Ring(4, 2).generating_function([1, 201]), "magnitude of gamma"),
        (lambda: asep.Ring(4, 2).generating_function([1, math.nan]), "not a finite"),
        (lambda: asep.Ring(4, 1).large_deviation(1e100), "has 230"),
        (lambda: asep.Ring(4, 1).large_deviation(math.exp(200.5)), "magnitude of gamma"),
        (lambda: asep.Ring(4, 1).large_deviation("1e400"), "too large for a float"),
        (lambda: asep.Ring(4, 1).deviations(1, current=1), "either"),
        (lambda: asep.Ring(30, 15).markov_matrix(), "smaller ring"),
        (lambda: asep.Ring(4, 2).xxz_hamiltonian(), "both rates"),
        (lambda: asep.Ring(9, 2, 1, 1).xxz_hamiltonian(100), "does not fit"),
    ],
)
def test_refusals_name_their_cause(call, message):
    with pytest.raises(ts.InputError, match=message):
        call()


@pytest.mark.parametrize("filling", [(1, 1), (2, 1), (4, 0), (4, 4), (5, 1), (7, 3), (7, 5)])
def test_the_sparse_matrices(filling):
    ring, (sites, particles) = asep.Ring(*filling, 2, 0.5), filling
    matrix, basis = ring.markov_matrix(0.3)
    assert list(map(tuple, basis)) == list(itertools.combinations(range(sites), particles))
    assert matrix.toarray() == pytest.approx(
        np.array(judges.tilted_matrix(*filling, 2, 0.5, 0.3)).T
    )
    chain = ring.xxz_hamiltonian(0.3)[0].toarray()
    assert max(np.linalg.eigvals(-chain).real) - sites * 1.25 / 2 == pytest.approx(
        ring.generating_function(0.3)
    )
