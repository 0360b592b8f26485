"""Newton's method on the Bethe equations, and the paths along which it is led."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import optimize

from treespecies.asep.finite_gamma.equations import Equations, Linearization, Reals
from treespecies.errors import PrecisionError

_CORRECTIONS = 10
_DAMPED_STEPS = 200
_PATH_STEPS = 400
# Sizes of the last Newton step: on the way, at the end, and where rounding stops all progress.
_ROUGH, _FINE, _NOISE = 1e-4, 1e-12, 1e-7

# One quantity is pinned to a target. A pin says what it lacks, and gives its gradient.
Pin = Callable[[Reals, Linearization, float], tuple[float, Reals]]


class Solution(NamedTuple):
    unknowns: Reals
    pinned: float
    energy: float
    tangent: Reals
    """The derivative of the unknowns by the pinned quantity."""
    energy_change: float
    corrections: int
    pin: Pin


def lost() -> PrecisionError:
    return PrecisionError(
        "the Bethe roots of the largest eigenvalue were not found; "
        "for a small ring, use the method matrix"
    )


def pin_twist(unknowns: Reals, _: Linearization, target: float) -> tuple[float, Reals]:
    return target - unknowns[-1], np.arange(len(unknowns)) == len(unknowns) - 1


def solve_linear(jacobian: Reals, pinned_row: Reals, sides: Reals) -> Reals:
    """Solve the linearized equations and the pin, for each column of `sides`."""
    system = np.vstack([jacobian, pinned_row])
    scales = abs(system[:, :-1]).max(axis=1, keepdims=True)
    scales[-1] = 1
    system /= scales
    # Subnormal numbers would slow the factorization.
    system[abs(system) < 1e-100] = 0
    try:
        return np.linalg.solve(system, sides / scales)
    except np.linalg.LinAlgError:
        return sides * np.nan


def _newton_step(
    equations: Equations, unknowns: Reals, pin: Pin, target: float
) -> tuple[Reals, Solution, float]:
    """Return the step, what holds after it if it is small, and the largest residual before it."""
    local = equations.linearize(unknowns)
    lack, row = pin(unknowns, local, target)
    sides = np.zeros((len(unknowns), 2))
    sides[:-1, 0], sides[-1] = -local.residual, (lack, 1)
    step, tangent = solve_linear(local.jacobian, row, sides).T
    energy = local.energy + float(local.energy_gradient @ step)
    change = float(local.energy_gradient @ tangent)
    found = Solution(unknowns + step, target, energy, tangent, change, 0, pin)
    return step, found, float(abs(local.residual).max())


def _size(step: Reals, unknowns: Reals) -> float:
    return float((abs(step) / (1 + abs(unknowns) / 100))[:-1].max())


def correct(
    equations: Equations, unknowns: Reals, pin: Pin, target: float, rough: bool = False
) -> Solution | None:
    """Return the solution next to a guess, or None unless Newton's method goes straight to it."""
    before, tolerance = math.inf, _ROUGH if rough else _FINE
    for corrections in range(_CORRECTIONS):
        if not equations.admits(unknowns):
            break
        step, found, residual = _newton_step(equations, unknowns, pin, target)
        size = _size(step, unknowns)
        # A residual of 2 pi, which another eigenvalue would leave, must not pass for rounding.
        if (size < tolerance or before / 4 < size < _NOISE) and residual < 1:
            return found._replace(corrections=corrections)
        if not size < before:
            break
        unknowns, before = found.unknowns, size
    return None


def follow(
    equations: Equations,
    start: Solution,
    pin: Pin,
    target: float,
    is_allowed: Callable[[Solution], bool] = bool,
) -> Solution:
    """Move the pinned quantity to a target, in steps that grow while they are easy."""
    here, stride = start, 0.5 / abs(start.tangent[equations.chain : -1]).max(initial=0.1)
    for _ in range(_PATH_STEPS):
        arrives = abs(target - here.pinned) <= 1.3 * stride
        goal = target if arrives else here.pinned + math.copysign(stride, target - here.pinned)
        guess = here.unknowns + (goal - here.pinned) * here.tangent
        stride = abs(goal - here.pinned)
        found = correct(equations, guess, pin, goal, rough=not arrives)
        if found is None or not is_allowed(found):
            stride /= 3
        elif arrives:
            return found
        else:
            here, stride = found, stride * (3, 3, 2, 1.4, 1, 0.7)[min(found.corrections, 5)]
    raise lost()


def lone_chain(equations: Equations, twist: float) -> Solution:
    """Solve for a chain without a loop, by damped Newton steps from equal gaps."""
    count = equations.chain
    unknowns = np.concatenate([[0], np.full(count - 1, math.log(1 / count)), [twist]])
    offsets = equations.chain_logs(unknowns)

    def sum_of_equations(outermost: float) -> float:
        return float(equations.sites * equations.chain_log_u(offsets + outermost).mean() + twist)

    unknowns[0] = optimize.brentq(sum_of_equations, -50, 50 + equations.bias - offsets[-1])
    for _ in range(_DAMPED_STEPS):
        step, _, _ = _newton_step(equations, unknowns, pin_twist, twist)
        if _size(step, unknowns) < 1e-3 and (
            found := correct(equations, unknowns + step, pin_twist, twist)
        ):
            return found
        # A gap may close at once, but it opens slowly.
        moved = unknowns + step
        moved[1:-1] = np.minimum(moved[1:-1], np.maximum(unknowns[1:-1], -math.log(count)) + 1)
        moved[0] = unknowns[0] + np.clip(step[0], -1 - equations.bias, 1 + equations.bias)
        unknowns = moved
    raise lost()
