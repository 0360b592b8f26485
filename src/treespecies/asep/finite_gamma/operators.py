"""The tilted Markov matrix and the XXZ Hamiltonian of section 3.1, on all configurations."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import chain, combinations

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from treespecies.asep import limits
from treespecies.asep.filling import Filling
from treespecies.asep.rounding import logarithm
from treespecies.errors import InputError

_LARGEST_EXPONENT = 700


def _later_counts(filling: Filling) -> NDArray[np.int64]:
    """Return the table that gives a configuration's place in the lexicographic order.

    Let particle i have h holes before it. The entry [i, h] counts the configurations that agree on
    the particles before i, and have i further on. Their sum over i counts all later configurations.
    """
    later = np.zeros((filling.particles + 1, filling.holes + 1), np.int64)
    later[filling.particles, :-1] = 1
    for particle in reversed(range(filling.particles)):
        later[particle] = later[particle + 1, ::-1].cumsum()[::-1]
    return later


def _forward_hops(filling: Filling) -> tuple[NDArray[np.int64], sparse.csr_array, sparse.csr_array]:
    """Return the basis, and two matrices with a 1 at [new, old] for each hop forward.

    The second has the hops from the last site to the first, and the first has all the others.
    """
    sites, particles = filling
    limits.TILTED_SITES.check(sites)
    size = math.comb(sites, particles)
    limits.MATRIX_SIZE.check(size * particles)
    occupied = chain.from_iterable(combinations(range(sites), particles))
    basis = np.fromiter(occupied, np.int64, size * particles).reshape(size, particles)
    later = _later_counts(filling)

    def hops(new: NDArray[np.int64], old: NDArray[np.int64]) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(old)), (new, old)), shape=(size, size))

    # A hop changes one term of the sum, by later[i, h] - later[i, h + 1] = later[i + 1, h].
    old, mover = np.nonzero(np.diff(basis, append=sites) > 1)
    holes_before = basis[old, mover] - mover
    inner = hops(old + later[mover + 1, holes_before], old)

    # A hop around the end makes the last particle the first, so the whole sum is taken afresh.
    old = np.flatnonzero((basis[:, -1:] == sites - 1) & (basis[:, :1] > 0))
    wrapped = np.roll(basis[old], 1, axis=1)
    wrapped[:, :1] = 0
    numbers = np.arange(particles)
    boundary = hops(size - 1 - later[numbers, wrapped - numbers].sum(axis=1), old)
    return basis, inner, boundary


def markov_matrix(
    filling: Filling, p: Fraction, q: Fraction, gamma: Fraction
) -> tuple[sparse.csr_array, NDArray[np.int64]]:
    """Return the matrix and the basis of `Ring.markov_matrix`."""
    basis, inner, boundary = _forward_hops(filling)
    forward = inner + boundary
    ahead, back = float(p) * math.exp(gamma), float(q) * math.exp(-gamma)
    exits = sparse.diags_array(float(p + q) * forward.sum(axis=0))
    return sparse.csr_array(ahead * forward + back * forward.T - exits), basis


def xxz_hamiltonian(
    filling: Filling, p: Fraction, q: Fraction, gamma: Fraction
) -> tuple[sparse.csr_array, NDArray[np.int64]]:
    """Return the matrix and the basis of `Ring.xxz_hamiltonian`."""
    if not (p and q):
        raise InputError("the XXZ chain needs both rates positive: its Delta is infinite otherwise")
    half_bias = logarithm(p / q) / 2
    exponent = filling.sites * (gamma + half_bias)
    if abs(exponent) > _LARGEST_EXPONENT:
        raise InputError(
            "the twist (exp(gamma) / sqrt(x))^L does not fit a float; "
            "markov_matrix spreads it over all the bonds"
        )
    basis, inner, boundary = _forward_hops(filling)
    flips = inner + inner.T + math.exp(exponent) * boundary + math.exp(-exponent) * boundary.T
    # Each cluster of particles has two bonds between unlike spins.
    alignment = filling.sites - 4 * (inner + boundary).sum(axis=0)
    diagonal = sparse.diags_array(math.cosh(half_bias) / 2 * alignment)
    return sparse.csr_array(-flips - diagonal), basis
