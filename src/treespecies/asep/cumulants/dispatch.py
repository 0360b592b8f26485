"""Choose the route for a request, after checking that its work is within the limits."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from treespecies.asep import limits
from treespecies.asep.arguments import is_symbolic
from treespecies.asep.cumulants import forest_sums, interpolation, markov
from treespecies.asep.cumulants.enclosed import enclosed_route
from treespecies.asep.cumulants.series import series_route
from treespecies.asep.cumulants.symmetric import symmetric_cumulants
from treespecies.asep.filling import Filling, xi_function
from treespecies.errors import PrecisionError
from treespecies.families.family import forests
from treespecies.progress import Progress, silent
from treespecies.structures.forest import Forest

if TYPE_CHECKING:
    import sympy

METHODS = ("series", "trees", "forests", "markov")

_ROUTES = {
    "series": series_route,
    "trees": forest_sums.trees_route,
    "forests": forest_sums.forests_route,
}
# Below this much work, exact fractions are as quick as digits.
_LIGHT_WORK = 10**7


class Request(NamedTuple):
    """For the cumulants of a ring up to an order."""

    filling: Filling
    p: Fraction | sympy.Expr
    q: Fraction | sympy.Expr
    order: int
    method: str

    def cumulants(
        self, digits: int | None, lam: Fraction, progress: Progress
    ) -> list[Fraction | sympy.Expr]:
        """Return E_1, E_2, ... With `digits`, they need only round like the exact values."""
        if self.filling.is_still:
            return [Fraction(0)] * self.order
        if self._is_symbolic:
            return interpolation.rational_functions(
                lambda x: self._replace(p=Fraction(1), q=x)._exact(lam, silent),
                self.filling,
                self.order,
                (self.p, self.q),
                progress,
            )
        if digits:
            return self._to_digits(digits, lam, progress)
        return self._exact(lam, progress)

    def forest_terms(
        self, lam: Fraction | sympy.Expr
    ) -> Iterable[tuple[Forest, Fraction | sympy.Expr]]:
        """Return each forest with its term in the highest cumulant. The rates must differ."""
        filling, p, q, order, _ = self
        if filling.is_still:
            return ((forest, Fraction(0)) for forest in forests(order - 1))
        # The work for symbolic rates is taken to be that for simple numbers.
        numeric = self._replace(p=Fraction(1), q=Fraction(1, 2)) if self._is_symbolic else self
        numeric._check_work()
        terms = forest_sums.forest_terms(filling, xi_function(p, q, lam), order)
        # Adding 0 * lam makes every term an expression if any is one.
        return ((forest, (p - q) * term + 0 * lam) for forest, term in terms)

    @property
    def _is_symbolic(self) -> bool:
        return is_symbolic(self.p) or is_symbolic(self.q)

    def _check_work(self) -> None:
        filling, p, q, order, method = self
        term_by_term = method in ("trees", "forests")
        work = filling.exact_work(order, p, q, resummed=not term_by_term)
        if term_by_term:
            limits.FOREST_ORDER.check(order)
            work *= max(forests(order - 1).cardinality // 20, 1)
        limits.EXACT_WORK.check(work)

    def _exact(self, lam: Fraction, progress: Progress) -> list[Fraction]:
        filling, p, q, order, method = self
        mean = (p - q) * filling.mobility
        if method == "markov":
            markov.check_states(*filling, limits.MARKOV_STATES)
            self._check_work()
            return markov.markov_route(*filling, p, q, order, progress)
        if order == 1:
            return [mean]
        if p == q and method == "series" and order <= filling.sites:
            return [mean, *(p * value for value in symmetric_cumulants(filling, order))]
        self._check_work()
        route = _ROUTES[method]
        if p == q:
            at_rate_one = interpolation.symmetric_limit(
                lambda xi: route(filling, xi, order, silent), order, lam, progress
            )
            return [mean, *(p * value for value in at_rate_one)]
        reduced = route(filling, xi_function(p, q, lam), order, progress)
        return [mean, *((p - q) * value for value in reduced)]

    def _to_digits(self, digits: int, lam: Fraction, progress: Progress) -> list[Fraction]:
        """Return values that round like the exact ones."""
        filling, p, q, order, method = self
        work = filling.exact_work(order, p, q)
        if method == "series" and p != q and order > 1 and work > _LIGHT_WORK:
            if found := enclosed_route(filling, p, q, order, digits, progress):
                return [(p - q) * filling.mobility, *found]
            if work > limits.EXACT_WORK.most:
                raise PrecisionError("a cumulant cannot be told from 0, and the ring is too large")
        return self._exact(lam, progress)
