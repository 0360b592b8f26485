"""Newton's method on the Bethe equations, and the steps that lead it along a path.

The twist counts as an unknown, so there is one unknown more than there are equations, and the
solutions form a curve. One more equation picks a point on it: we *pin* some quantity, such as the
twist or the radius of the loop, to a target. To follow the curve, we move the target a little,
guess the new solution from the tangent, and correct that guess by Newton's method.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import optimize

from treespecies.asep.finite_gamma.equations import Equations, Linearization, Reals
from treespecies.errors import PrecisionError

_MOST_CORRECTIONS = 10
_MOST_DAMPED_STEPS = 200
_MOST_PATH_STEPS = 400
# Newton's method stops at a step this small: on the way to a target, and at the target.
_ROUGH, _FINE = 1e-4, 1e-12
# It also stops at steps below this that no longer shrink, since they are only rounding.
_NOISE = 1e-7
# The factor by which a stride grows after a step that took 0, 1, 2, ... corrections.
_STRIDE_GROWTH = (3, 3, 2, 1.4, 1, 0.7)

# Given the unknowns, their linearization and a target, a pin returns by how much its quantity
# falls short of the target, and the gradient of that quantity.
Pin: TypeAlias = Callable[[Reals, Linearization, float], tuple[float, Reals]]


class Solution(NamedTuple):
    """A point on the curve of solutions, and the direction in which the curve goes on."""

    unknowns: Reals
    energy: float
    pin: Pin
    pinned: float
    """The value of the pinned quantity."""
    tangent: Reals
    """The derivative of the unknowns by the pinned quantity."""
    energy_change: float
    """The derivative of the energy by the pinned quantity."""
    corrections: int = 0
    """How many Newton steps came before the last, which tells how good the guess was."""


def roots_not_found() -> PrecisionError:
    return PrecisionError(
        "the Bethe roots of the largest eigenvalue were not found; "
        "for a small ring, use the method matrix"
    )


def pin_twist(unknowns: Reals, _: Linearization, target: float) -> tuple[float, Reals]:
    """Pin the twist, which is the last unknown."""
    gradient = np.zeros(len(unknowns))
    gradient[-1] = 1
    return target - unknowns[-1], gradient


def solve_linear(jacobian: Reals, pin_gradient: Reals, right_sides: Reals) -> Reals:
    """Solve the linearized equations and the pin, for each column of `right_sides`.

    A singular system gives NaN, which the caller takes as a step that failed.
    """
    system = np.vstack([jacobian, pin_gradient])
    # The equations differ greatly in size, so each is scaled by its largest entry for a root.
    scales = abs(system[:, :-1]).max(axis=1, keepdims=True)
    scales[-1] = 1
    system /= scales
    # Subnormal numbers would slow the factorization.
    system[abs(system) < 1e-100] = 0
    try:
        return np.linalg.solve(system, right_sides / scales)
    except np.linalg.LinAlgError:
        return right_sides * np.nan


def _newton_step(
    equations: Equations, unknowns: Reals, pin: Pin, target: float
) -> tuple[Reals, Solution, float]:
    """Return the step, what holds after it if it is small, and the largest residual before it."""
    local = equations.linearize(unknowns)
    shortfall, pin_gradient = pin(unknowns, local, target)
    # One factorization serves two columns. The first removes the residual and meets the target.
    # The second keeps the residual and moves the pinned quantity by 1, so it is the tangent.
    right_sides = np.zeros((len(unknowns), 2))
    right_sides[:-1, 0] = -local.residual
    right_sides[-1] = shortfall, 1
    step, tangent = solve_linear(local.jacobian, pin_gradient, right_sides).T
    energy = local.energy + float(local.energy_gradient @ step)
    energy_change = float(local.energy_gradient @ tangent)
    after = Solution(unknowns + step, energy, pin, target, tangent, energy_change)
    return step, after, float(abs(local.residual).max())


def _step_size(step: Reals, unknowns: Reals) -> float:
    """Return the largest move of a root's unknown, relative to the unknown if that is huge."""
    moves = abs(step) / (1 + abs(unknowns) / 100)
    return float(moves[:-1].max())


def correct(
    equations: Equations, unknowns: Reals, pin: Pin, target: float, rough: bool = False
) -> Solution | None:
    """Return the solution next to a guess, or None unless Newton's method goes straight to it."""
    tolerance = _ROUGH if rough else _FINE
    previous_size = math.inf
    for corrections in range(_MOST_CORRECTIONS):
        if not equations.admits(unknowns):
            break
        step, after, residual = _newton_step(equations, unknowns, pin, target)
        size = _step_size(step, unknowns)
        is_rounding = previous_size / 4 < size < _NOISE
        # A residual of 2 pi, which another eigenvalue would leave, must not pass for rounding.
        if (size < tolerance or is_rounding) and residual < 1:
            return after._replace(corrections=corrections)
        if math.isnan(size) or size >= previous_size:
            break
        unknowns = after.unknowns
        previous_size = size
    return None


def follow(
    equations: Equations,
    start: Solution,
    pin: Pin,
    target: float,
    is_allowed: Callable[[Solution], bool] = lambda _: True,
) -> Solution:
    """Move the pinned quantity to a target, in strides that grow while they are easy."""
    here = start
    # The first stride moves no unknown of the loop by more than a half.
    loop_tangent = start.tangent[equations.chain_size : -1]
    stride = 0.5 / float(abs(loop_tangent).max(initial=0.1))
    for _ in range(_MOST_PATH_STEPS):
        remaining = target - here.pinned
        arrives = abs(remaining) <= 1.3 * stride
        goal = target if arrives else here.pinned + math.copysign(stride, remaining)
        stride = abs(goal - here.pinned)
        guess = here.unknowns + (goal - here.pinned) * here.tangent
        found = correct(equations, guess, pin, goal, rough=not arrives)
        if found is None or not is_allowed(found):
            stride /= 3
        elif arrives:
            return found
        else:
            here = found
            stride *= _STRIDE_GROWTH[min(found.corrections, len(_STRIDE_GROWTH) - 1)]
    raise roots_not_found()


def lone_chain(equations: Equations, twist: float) -> Solution:
    """Solve for a chain without a loop. It needs no path: damped Newton steps reach it."""
    unknowns = _even_chain(equations, twist)
    log_even_gap = -math.log(equations.chain_size)
    longest_shift = 1 + equations.bias
    for _ in range(_MOST_DAMPED_STEPS):
        step, _, _ = _newton_step(equations, unknowns, pin_twist, twist)
        moved = unknowns + step
        if _step_size(step, unknowns) < 1e-3:
            found = correct(equations, moved, pin_twist, twist)
            if found is not None:
                return found
        # A gap may close at once, but it opens slowly. The whole chain also shifts slowly.
        widest_gaps = np.maximum(unknowns[1:-1], log_even_gap) + 1
        moved[1:-1] = np.minimum(moved[1:-1], widest_gaps)
        moved[0] = unknowns[0] + np.clip(step[0], -longest_shift, longest_shift)
        unknowns = moved
    raise roots_not_found()


def _even_chain(equations: Equations, twist: float) -> Reals:
    """Guess a chain with equal gaps, placed so that the sum of its equations holds."""
    size = equations.chain_size
    unknowns: Reals = np.concatenate([[0], np.full(size - 1, math.log(1 / size)), [twist]])
    relative_logs = equations.chain_logs(unknowns)

    def mean_residual(outermost: float) -> float:
        """The pair terms cancel in the sum of the equations, so only the left sides remain."""
        log_momenta = equations.chain_log_momenta(relative_logs + outermost)
        return float(equations.sites * log_momenta.mean() + twist)

    unknowns[0] = optimize.brentq(mean_residual, -50, 50 + equations.bias - relative_logs[-1])
    return unknowns
