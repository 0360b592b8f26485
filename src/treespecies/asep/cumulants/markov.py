"""The "markov" route: perturbation theory of the tilted Markov matrix. It knows no trees.

The leading eigenvector is invariant under rotations, so a state is a class of configurations: the
gaps between neighbouring particles, up to rotation.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import flint

from treespecies.limits import Limit
from treespecies.numerals import from_flint
from treespecies.progress import Progress


class Moves(NamedTuple):
    """For each state, the states that one hop forward or backward leads to."""

    forward: list[list[int]]
    backward: list[list[int]]


def check_states(sites: int, particles: int, limit: Limit) -> None:
    fewer = min(particles, sites - particles)
    # Beyond 40 particles every ring is far past every limit, and the binomial is slow.
    limit.check(math.comb(sites, min(fewer, 40)) // sites)


@lru_cache(maxsize=2)
def moves(sites: int, particles: int) -> Moves:
    # Holes seen in a mirror hop as particles do, so follow whichever are fewer.
    count = min(particles, sites - particles)
    states = [(0,) * (count - 1) + (sites - count,)]
    number = {states[0]: 0}

    def hop(gaps: tuple[int, ...], shrinks: int, grows: int) -> int:
        changed = list(gaps)
        changed[shrinks] -= 1
        changed[grows % count] += 1
        twice, least = tuple(changed) * 2, min(changed)
        state = min([twice[i : i + count] for i in range(count) if changed[i] == least])
        if state not in number:
            number[state] = len(states)
            states.append(state)
        return number[state]

    result = Moves([], [])
    for gaps in states:
        result.forward.append([hop(gaps, i, i - 1) for i, gap in enumerate(gaps) if gap])
        result.backward.append([hop(gaps, i, i + 1) for i, gap in enumerate(gaps) if gap])
    return result


def markov_route(
    sites: int,
    particles: int,
    p: Fraction,
    q: Fraction,
    order: int,
    progress: Progress,
) -> list[Fraction]:
    """Return E_1, E_2, ..., by differentiating M(gamma) v(gamma) = E(gamma) v(gamma) at 0."""
    forward, backward = moves(sites, particles)
    ahead, back = (flint.fmpq(rate.numerator, rate.denominator) for rate in (p, q))
    size = len(forward)
    # v(0) is all ones, and every derivative of v is 0 in state 0: that column solves for E_k.
    even, odd = flint.fmpq_mat(size, size), flint.fmpq_mat(size, size)
    for state in range(size):
        for targets, rate, sense in ((forward[state], ahead, 1), (backward[state], back, -1)):
            for target in targets:
                even[state, target] += rate
                odd[state, target] += sense * rate
    system = flint.fmpq_mat(even)
    for state in range(size):
        system[state, state] -= (ahead + back) * len(forward[state])
        system[state, 0] = -1
    vectors = [flint.fmpq_mat(size, 1, [1] * size)]
    cumulants: list[Any] = []
    for k in range(1, order + 1):
        source = flint.fmpq_mat(size, 1)
        for j in range(1, k + 1):
            source -= (odd if j % 2 else even) * vectors[k - j] * math.comb(k, j)
            if j < k:
                source += vectors[k - j] * (cumulants[j - 1] * math.comb(k, j))
        vectors.append(system.solve(source))
        cumulants.append(vectors[k][0, 0])
        vectors[k][0, 0] = 0
        progress((k / order) ** 2)
    return [from_flint(value) for value in cumulants]
