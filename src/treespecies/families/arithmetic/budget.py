"""Keep tables of states within the limits, and refuse early what will pass them.

Nobody knows beforehand how many states a statistic has. So the tables are built step by step, and
the cost of the whole is foreseen from the steps so far. Work is counted in products of two counts.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from treespecies import limits

# A forecast is trusted once this much work, a few seconds, is done. Before, it must be far past
# a limit, since states that multiply at first may soon stop.
_TRUSTED_WORK = 12_000_000
_LEAST_WORK_TO_JUDGE = 500_000
# Work that has come this far is not thrown away for a forecast, unless that was badly wrong.
_COMMITTED_WORK, _OVERRUN = 25_000_000, 4


class Cost(NamedTuple):
    work: float = 0
    bytes: float = 0
    states: float = 0


class Budget:
    """What the tables of one job have cost. Using finished tables costs nothing."""

    def __init__(self, bits: int = 0, runs: int = 1) -> None:
        """`bits` is the length of a typical count. The job is one of so many equal `runs`."""
        self.work = self.bytes = self.states = 0
        self.is_running = True
        self._price, self._runs = 1 + (bits // 600) ** 2, runs
        self._history: dict[int, Cost] = {}

    @property
    def cost(self) -> Cost:
        return Cost(self.work, self.bytes, self.states)

    def spend(self, work: int) -> None:
        if self.is_running:
            self.work += work * self._price
            if self.work > _OVERRUN * limits.STATE_WORK.most:
                limits.STATE_WORK.check(self.work)

    def hold(self, size: int) -> None:
        """Note bytes that are kept."""
        self.bytes += size
        limits.STATE_BYTES.check(self.bytes)

    def add_state(self, size: int) -> None:
        self.states += 1
        limits.STATES.check(self.states)
        self.hold(size)

    def foresee(self, whole: Cost) -> None:
        """Refuse if the cost that is foreseen for the whole job is past a limit."""
        if self.work * self._runs < _LEAST_WORK_TO_JUDGE:
            return
        doubt = max(_TRUSTED_WORK / self.work, 1) ** 2
        forecasts = [(limits.STATE_BYTES, whole.bytes), (limits.STATES, whole.states)]
        if self.work < _COMMITTED_WORK:
            forecasts.append((limits.STATE_WORK, whole.work * self._runs))
        for limit, forecast in forecasts:
            if forecast > limit.most * doubt:
                limit.check(int(forecast))

    def foresee_series(self, weight: int, heaviest: int) -> None:
        """Note that a series has reached a weight, and let each cost grow on as a power of it."""
        self._history[weight] = now = self.cost
        earlier_weight = weight * 3 // 4
        if earlier_weight not in self._history or weight >= heaviest:
            return
        stretches = math.log(heaviest / weight) / math.log(weight / earlier_weight)
        forecasts = []
        for cost, earlier in zip(now, self._history[earlier_weight]):
            growth = math.log(max(cost, 1) / max(earlier, 1)) * stretches
            forecasts.append(cost * math.exp(min(growth, 100)))
        self.foresee(Cost(*forecasts))

    def restart(self) -> None:
        """Begin a further stage of the job, whose work is foreseen by itself."""
        self.work, self._history = 0, {}
