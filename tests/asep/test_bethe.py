import cmath
import itertools
import math
from fractions import Fraction

import judges
import numpy as np
import pytest
import sympy
from sympy.polys.ring_series import rs_exp, rs_log, rs_sinh, rs_trunc

import treespecies as ts
from treespecies import asep

ORDER, LAM = 4, sympy.Rational(2, 3)
RING, g, t, B = sympy.ring("gamma t B", sympy.QQ)
T, GAMMA, PARAMETER = sympy.symbols("t gamma B")


@pytest.fixture(scope="module", params=[(5, 2, "1/3"), (4, 3, "5/2")])
def case(request):
    sites, n, x = request.param
    ring = asep.Ring(sites, n, 1, x)
    return sites, n, sympy.Rational(x), ring, ring.bethe_series(ORDER, lam=LAM)


def cut(series):
    return rs_trunc(series, g, ORDER + 1)


def exp(rate):
    return rs_exp(g * rate, g, ORDER + 1)


def at(series, argument):
    return RING(series.subs(T, argument).expand())


def test_the_functional_equations(case):
    sites, n, x, _, s = case
    Q, P, R = RING(s.Q), RING(s.P), RING(s.R)
    assert (Q.degree(t), P.degree(t), R.degree(t)) == (n, sites - n, sites)
    near, far = (1 - t) ** sites, (1 - t * x) ** sites
    assert cut(Q * R - exp(sites) * near * at(s.Q, x * T) - far * x**n * at(s.Q, T / x)) == 0
    assert cut(P * R - near * x**n * at(s.P, x * T) - exp(sites) * far * at(s.P, T / x)) == 0
    twist = exp(-sites) * x**n
    wronskian = Q * at(s.P, T / x) - twist * at(s.Q, T / x) * P
    assert cut(wronskian - (1 - twist) * at(s.Q, 0) * near) == 0
    assert cut(at(s.Q, 1 / x) * x**n - exp(n) * at(s.Q, 1)) == 0


def test_b_and_q_at_zero(case):
    sites, n, x, _, s = case
    half = sympy.Rational(sites, 2)
    factor = exp(LAM * half) * (exp(half) - exp(-half) * x**n) * math.comb(sites, n)
    assert RING(s.B) == cut((-1) ** (n - 1) * factor * at(s.Q, 0))


def test_the_parametric_form(case):
    *_, ring, s = case
    assert cut(RING(s.gamma).compose(B, RING(s.B))) == g
    energy = sum(
        g**k * RING(v / math.factorial(k)) for k, v in ring.cumulants(ORDER, "markov").items()
    )
    assert cut(RING(s.E).compose(B, RING(s.B))) == energy


def xi(x):
    return lambda z: (1 + x ** abs(z)) / (1 - x ** abs(z)) if z else LAM


def test_the_equation_for_w(case):
    sites, n, x, _, s = case
    terms = sympy.Add.make_args(s.w.expand())
    applied = sum(term * xi(x)(term.as_coeff_exponent(T)[1]) for term in terms)
    for point in (2, sympy.Rational(-1, 3)):
        h = sympy.S(1 - point) ** sites / point**n * (-1) ** n / (2 * math.comb(sites, n))
        right = B * h * rs_exp(at(applied, point), B, ORDER + 1)
        assert rs_sinh(at(s.w, point), B, ORDER + 1) == rs_trunc(right, B, ORDER + 1)


def test_the_tree_formula_for_q_also_beyond_l_equal_sites(case):
    sites, n, x, _, s = case
    eta = {
        z: Fraction(math.comb(sites, n + z), math.comb(sites, n)) for z in range(-n, sites - n + 1)
    }
    # Expand in powers of 1 - t, here called t, and compare order by order.
    length = sites + 3
    inverse = rs_trunc(sum(t**k for k in range(length)) ** n, t, length)
    logs = []
    for scale in (x, 1):
        ratio = rs_trunc(cut(at(s.Q * scale**n, (1 - T) / scale) * inverse), t, length) - 1
        powers = itertools.accumulate([ratio] * ORDER, lambda a, b: rs_trunc(cut(a * b), t, length))
        logs.append(sum(power * (-1) ** k / (k + 1) for k, power in enumerate(powers)))
    alpha = logs[0] - logs[1]
    for power in range(length):
        total = RING(0)
        for size in range(1, ORDER + 1):
            for tree in ts.trees(size):
                term = weight_with_phi_eta(tree, sites, n, power, eta, xi(x)) / tree.symmetry_factor
                total -= 2 * cut((RING(s.B) / 2) ** size) * term
        assert alpha.coeff_wrt(t, power) == total


def weight_with_phi_eta(tree, sites, n, power, eta, xi):
    """W with phi_l eta = binomial(L - l - 1, n + z - 1) / binomial(L, n), which is not 0 past L."""
    small = sympy.Symbol("epsilon")
    support = range(-n, (tree.total_size - 1) * n + sites)
    joint = {z: sympy.binomial(sites - power - 1, n + z - 1) / math.comb(sites, n) for z in support}
    marked = {z: eta.get(z, 0) + small * joint[z] for z in support}
    return ts.weight(tree, 1, marked, xi).coeff(small, 1) / tree.total_size


@pytest.mark.parametrize("gamma", [0.003, -0.002, 1e-9, -0.3, -0.5, -1.2, 1.5])
@pytest.mark.parametrize(
    ("sites", "n", "x"), [(7, 3, 0.4), (6, 4, 0), (5, 1, 2), (6, 3, 0.5), (7, 5, 3)]
)
def test_roots_solve_the_bethe_equations(sites, n, x, gamma):
    roots = asep.Ring(sites, n, 1, x).bethe_roots(gamma)
    assert len(set(roots)) == n
    for y in roots:
        left = cmath.exp(sites * gamma) * ((1 - y) / (1 - x * y)) ** sites
        assert left == pytest.approx(-math.prod((y - x * z) / (x * y - z) for z in roots), rel=1e-9)
    energy = (1 - x) * sum(1 / (1 - y) - 1 / (1 - x * y) for y in roots)
    largest = max(np.linalg.eigvals(judges.tilted_matrix(sites, n, 1, x, gamma)).real)
    assert energy == pytest.approx(largest, abs=1e-12)


@pytest.mark.parametrize("arguments", [(7, 3, 1, "2/5"), (4, 3, 1, "1e-70"), (51, 2, 1, 3)])
@pytest.mark.parametrize("gamma", ["1e-80", "-1e-15"])
def test_the_radius_of_a_tiny_circle(arguments, gamma):
    (sites, n, _, x), gamma = map(Fraction, arguments), float(gamma)
    found = asep.Ring(*arguments).bethe_roots(gamma)
    expected = sites * gamma / (1 - x**n) / math.comb(int(sites), int(n))
    assert math.prod(found) == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("particles", [4, 5])
def test_roots_next_to_a_whole_tau_are_linear_in_the_offset(particles):
    ring = asep.Ring(9, particles, 1, "1/2")
    whole = Fraction(str(sympy.log(sympy.S.Half).evalf(80))) * 2 / 9
    offsets = [Fraction(text) for text in ("1e-40", "-1e-20", "1e-11")]
    ratios = [math.prod(ring.bethe_roots(whole + offset)) / float(offset) for offset in offsets]
    assert ratios == pytest.approx([ratios[0]] * 3, rel=1e-8, abs=0)


def test_alpha_and_beta(case):
    _, n, x, _, s = case

    def logarithm(expression):
        return rs_log(RING(expression.expand()), g, ORDER + 1)

    monic = (s.Q / T**n).subs(T, 1 / T)
    assert at(s.alpha, 1 / T) == logarithm(monic.subs(T, x * T)) - logarithm(monic)
    assert RING(s.beta) == logarithm(s.P.subs(T, T / x)) - logarithm(s.P)


def test_refusals():
    with pytest.raises(ts.PrecisionError, match="for a float"):
        asep.Ring(20, 10).bethe_roots(-200)
    with pytest.raises(ts.LimitError, match="exchange particles and holes"):
        asep.Ring(300, 200).bethe_roots(1)
    with pytest.raises(ValueError, match="p != q"):
        asep.Ring(4, 2, 1, 1).bethe_series(2)


def test_the_twisted_xxz_chain_with_pauli_matrices():
    sites, n, x, gamma = 5, 2, 0.3, 0.2
    delta = (math.sqrt(x) + 1 / math.sqrt(x)) / 2
    up, spin_z = np.array([[0, 1], [0, 0]]), np.diag([1, -1])

    def on(site, matrix):
        return np.kron(np.kron(np.eye(2**site), matrix), np.eye(2 ** (sites - site - 1)))

    chain = 0
    for i in range(sites):
        j, twist = (i + 1) % sites, (math.exp(gamma) / math.sqrt(x)) ** (sites * (i == sites - 1))
        flips = on(i, up.T) @ on(j, up) * twist + on(i, up) @ on(j, up.T) / twist
        chain = chain - (2 * flips + delta * on(i, spin_z) @ on(j, spin_z)) / 2
    sector = [state for state in range(2**sites) if sites - state.bit_count() == n]
    ours, basis = asep.Ring(sites, n, 1, x).xxz_hamiltonian(gamma)
    states = [2**sites - 1 - sum(2 ** (sites - 1 - site) for site in row) for row in basis]
    assert ours.toarray() == pytest.approx(chain[np.ix_(states, states)])
    mapped = -math.sqrt(x) * (
        chain[np.ix_(sector, sector)] + sites * delta / 2 * np.eye(len(sector))
    )
    assert np.poly(mapped) == pytest.approx(
        np.poly(np.array(judges.tilted_matrix(sites, n, 1, x, gamma)))
    )
    expected = max(np.linalg.eigvals(mapped).real)
    assert asep.Ring(sites, n, 1, x).generating_function(gamma) == pytest.approx(expected)
