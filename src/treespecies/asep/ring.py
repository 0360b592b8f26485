"""The exclusion process on a ring: checks a request, and hands it to the right route."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, overload

from treespecies.asep import arguments, bethe, limits
from treespecies.asep.arguments import Floats, Number, Numbers
from treespecies.asep.cumulants import forest_sums
from treespecies.asep.cumulants.dispatch import METHODS, Request
from treespecies.asep.filling import Filling, symbolic_xi, xi_function
from treespecies.asep.finite_gamma.curve import GAMMA_METHODS, Curve, Deviations, StillCurve
from treespecies.asep.rounding import to_float
from treespecies.errors import InputError
from treespecies.numerals import printable, whole_number
from treespecies.progress import Progress, silent
from treespecies.structures.forest import Forest

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import NDArray
    from scipy.sparse import csr_array


@dataclass(frozen=True, init=False)
class Ring:
    """The exclusion process of n particles on a ring of L sites.

    The current counts the hops of all the particles, forward minus backward.

    Parameters
    ----------
    sites : int
        The paper's L.
    particles : int
        The paper's n, from 0 to L.
    p, q : number, str or sympy.Expr, default 1 and 0
        The rates of a hop forward and backward; x = q / p. A text may be ``"1/2"``, and a float
        means the decimal that it prints as. Numbers are kept as Fractions.

    Raises
    ------
    InputError
        If a rate is negative, both are 0, or there are more particles than sites.

    Examples
    --------
    >>> asep.Ring(6, 3, p=1, q=0.1)
    Ring(sites=6, particles=3, p=Fraction(1, 1), q=Fraction(1, 10))
    """

    sites: int
    particles: int
    p: Fraction | sympy.Expr = Fraction(1)
    q: Fraction | sympy.Expr = Fraction(0)

    def __init__(
        self, sites: int, particles: int, p: Number | sympy.Expr = 1, q: Number | sympy.Expr = 0
    ) -> None:
        vars(self).update(sites=sites, particles=particles, p=p, q=q)
        self.__post_init__()

    def __post_init__(self) -> None:
        vars(self).update(
            sites=whole_number(self.sites, "the number of sites", 1),
            particles=whole_number(self.particles, "the number of particles"),
            p=arguments.rate(self.p, "p"),
            q=arguments.rate(self.q, "q"),
        )
        limits.SITES.check(self.sites)
        if self.particles > self.sites:
            raise InputError(f"more particles than sites: {self.sites} sites hold at most as many")
        if self.p == 0 and self.q == 0:
            raise InputError("both rates are 0, so nothing moves: make p or q positive")

    def __reduce__(self) -> tuple[type[Ring], tuple[object, ...]]:
        return Ring, (self.sites, self.particles, self.p, self.q)

    @property
    def _filling(self) -> Filling:
        return Filling(self.sites, self.particles)

    @property
    def _is_still(self) -> bool:
        return self._filling.is_still

    def _require_numbers(self, subject: str) -> None:
        if arguments.is_symbolic(self.p) or arguments.is_symbolic(self.q):
            raise InputError(f"{subject} needs rates that are rational numbers, not expressions")

    @overload
    def cumulants(
        self,
        order: int,
        method: str = ...,
        *,
        digits: None = ...,
        lam: Number = ...,
        progress: Progress | None = ...,
    ) -> dict[int, Fraction | sympy.Expr]: ...
    @overload
    def cumulants(
        self,
        order: int,
        method: str = ...,
        *,
        digits: int,
        lam: Number = ...,
        progress: Progress | None = ...,
    ) -> dict[int, sympy.Float]: ...
    def cumulants(
        self,
        order: int,
        method: str = "series",
        *,
        digits: int | None = None,
        lam: Number = 1,
        progress: Progress | None = None,
    ) -> dict[int, Fraction | sympy.Expr] | dict[int, sympy.Float]:
        """Return the cumulants of the current per unit time, ``{1: J, 2: D, 3: E_3, ...}``.

        Parameters
        ----------
        order : int
            The highest cumulant.
        method : {"series", "trees", "forests", "markov"}
            The route. All give one answer.
        digits : int, optional
            Round correctly to so many digits, which brings far larger rings in reach.
        lam : number, default 1
            The paper's arbitrary lambda, which cancels.
        progress : callable, optional
            Called with the share of the work that is done.

        Returns
        -------
        dict
            Fractions; sympy expressions if a rate is one; sympy Floats with `digits`.

        Raises
        ------
        LimitError
            If the work is past a limit.
        PrecisionError
            If a cumulant cannot be told from 0, and the ring is too large for its exact value.

        Examples
        --------
        >>> asep.Ring(6, 3, 1, "1/3").cumulants(2)
        {1: Fraction(6, 5), 2: Fraction(4158, 1625)}
        >>> asep.Ring(6, 3, 1, "1/3").cumulants(2, digits=5)
        {1: 1.2000, 2: 2.5588}
        """
        order, lam = arguments.checked_order(order), arguments.exact_number(lam, "lam")
        arguments.check_choice(method, "method", METHODS)
        if digits is not None:
            digits = arguments.checked_digits(digits)
            self._require_numbers("digits")
        request = Request(self._filling, self.p, self.q, order, method)
        result = request.cumulants(digits, lam, progress or silent)
        return {k: to_float(v, digits) if digits else printable(v) for k, v in enumerate(result, 1)}

    def forest_contributions(
        self, order: int, *, lam: Number | sympy.Expr = 1
    ) -> dict[Forest, Fraction | sympy.Expr]:
        """Map each forest of H_(k-1) to its term in the cumulant E_k.

        Parameters
        ----------
        order : int
            The k of E_k, at least 2.
        lam : number or sympy.Expr, default 1
            The paper's lambda. The terms depend on it, and their sum does not.

        Returns
        -------
        dict
            Fractions, or sympy expressions if `lam` or a rate is one.

        Raises
        ------
        InputError
            At p = q, where only the sum is finite.

        Examples
        --------
        >>> ring = asep.Ring(4, 2)
        >>> sum(ring.forest_contributions(3).values()) == ring.cumulants(3)[3]
        True
        """
        order, lam = arguments.checked_order(order, 2), arguments.number_or_symbol(lam, "lam")
        limits.FOREST_ORDER.check(order)
        if not self._is_still:
            self._require_asymmetry("single forests diverge")
        terms = Request(self._filling, self.p, self.q, order, "forests").forest_terms(lam)
        return {forest: printable(term) for forest, term in terms}

    def _require_asymmetry(self, trouble: str) -> None:
        if self.p == self.q:
            raise InputError(f"at p = q {trouble}; only the sum of forests, cumulants(), is finite")

    @property
    def eta(self) -> dict[int, Fraction]:
        """The paper's eta(z) = binomial(L, n + z) / binomial(L, n), for `treespecies.weight`.

        Returns
        -------
        dict
            The values for z from -n to L - n. All others are 0.

        Examples
        --------
        >>> asep.Ring(2, 1).eta
        {-1: Fraction(1, 2), 0: Fraction(1, 1), 1: Fraction(1, 2)}
        """
        limits.ETA_SITES.check(self.sites)
        return {z: printable(value) for z, value in self._filling.eta(self.sites + 1).items()}

    def xi(self, z: int | sympy.Expr, lam: Number | sympy.Expr = 1) -> Fraction | sympy.Expr:
        """Return the paper's xi(z) = (1 + x^|z|) / (1 - x^|z|), for `treespecies.weight`.

        Parameters
        ----------
        z : int or sympy.Expr
            The argument.
        lam : number or sympy.Expr, default 1
            The value at z = 0, the paper's lambda.

        Returns
        -------
        fractions.Fraction or sympy.Expr
            An expression if an argument or a rate is one.

        Raises
        ------
        InputError
            At p = q, where xi is infinite.

        Examples
        --------
        >>> asep.Ring(4, 2, 1, "1/2").xi(-2)
        Fraction(5, 3)
        """
        self._require_asymmetry("xi is infinite")
        lam = arguments.number_or_symbol(lam, "lam")
        if arguments.is_symbolic(z):
            return symbolic_xi(self.p, self.q, lam, z)
        z = operator.index(z)
        limits.XI_ARGUMENT.check(abs(z))
        return printable(xi_function(self.p, self.q, lam)(z))

    @overload
    def phi(self, z: int) -> int: ...
    @overload
    def phi(self, z: sympy.Expr) -> sympy.Expr: ...
    def phi(self, z: int | sympy.Expr) -> int | sympy.Expr:
        """Return phi(z) = z^2, with which `treespecies.weight` gives the terms of a cumulant.

        Parameters
        ----------
        z : int or sympy.Expr
            The argument.

        Returns
        -------
        int or sympy.Expr
            Its square.

        Examples
        --------
        >>> ring = asep.Ring(4, 2)
        >>> ts.weight(ts.forests(1)[0], ring.phi, ring.eta, ring.xi)
        Fraction(20, 9)
        """
        return forest_sums.square(z)

    def _require_bethe(self) -> None:
        self._require_numbers("the Bethe Ansatz")
        if self._is_still or self.p in (0, self.q):
            raise InputError(
                "the paper's Bethe equations need p > 0, p != q, and both particles and holes"
            )

    def bethe_series(self, order: int, *, lam: Number = 1) -> bethe.BetheSeries:
        """Return the objects of the Bethe Ansatz as exact series.

        Parameters
        ----------
        order : int
            The highest power of B or of gamma.
        lam : number, default 1
            The paper's lambda.

        Returns
        -------
        BetheSeries
            w, alpha and beta; gamma(B), E(B) and B(gamma); and the polynomials Q, P and R.

        Raises
        ------
        InputError
            If p = 0 or p = q, or the ring is empty or full.

        Examples
        --------
        >>> asep.Ring(5, 2, 1, "1/3").bethe_series(1).B
        -5*gamma
        """
        self._require_bethe()
        order, lam = arguments.checked_order(order), arguments.exact_number(lam, "lam")
        return bethe.bethe_series(self._filling, self.p, self.q, order, lam)

    def bethe_roots(self, gamma: Number) -> list[complex]:
        """Return the Bethe roots of the largest eigenvalue, E(gamma).

        Parameters
        ----------
        gamma : number
            The fugacity of the current.

        Returns
        -------
        list of complex
            The n roots y of section 3.1, by real and then imaginary part.

        Raises
        ------
        InputError
            If p = 0 or p = q, or the ring is empty or full.
        PrecisionError
            If a root is outside the range of floats.

        Examples
        --------
        >>> [round(root.real, 4) for root in asep.Ring(4, 2, 1, "1/2").bethe_roots(-0.3)]
        [-3.6803, -0.2364]
        """
        from treespecies.asep.finite_gamma.roots import RootSolver

        self._require_bethe()
        limits.TILTED_SITES.check(self.sites)
        return RootSolver(self._filling, self.p, self.q).roots(arguments.checked_gamma(gamma))

    def _float_rates(self) -> tuple[Fraction, Fraction]:
        self._require_numbers("finite gamma")
        if any(rate and not 1e-100 < rate < 1e100 for rate in (self.p, self.q)):
            raise InputError("finite gamma needs rates that are 0 or from 1e-100 to 1e100")
        return self.p, self.q

    def _curve(self, method: str) -> Curve | StillCurve:
        arguments.check_choice(method, "method", GAMMA_METHODS)
        if self._is_still:
            return StillCurve()
        return Curve(self._filling, *self._float_rates(), method)

    @overload
    def generating_function(
        self, gamma: Number, *, method: str = ..., progress: Progress | None = ...
    ) -> float: ...
    @overload
    def generating_function(
        self, gamma: Numbers, *, method: str = ..., progress: Progress | None = ...
    ) -> Floats: ...
    def generating_function(
        self, gamma: Number | Numbers, *, method: str = "roots", progress: Progress | None = None
    ) -> float | Floats:
        """Return E(gamma), the generating function of the cumulants.

        Parameters
        ----------
        gamma : number or array_like
            The fugacity of the current. An array costs far less than its values one by one.
        method : {"roots", "matrix"}
            The Bethe roots, for up to 2,000 sites, or the tilted matrix, for about 24.
        progress : callable, optional
            Called with the share of the values that is done.

        Returns
        -------
        float or numpy.ndarray
            By the roots, to a relative error of 1e-10.

        Raises
        ------
        LimitError
            If the ring or gamma is past a limit.
        PrecisionError
            If the largest eigenvalue is not found.

        Examples
        --------
        >>> round(asep.Ring(100, 50, 1, "1/2").generating_function(0.1), 8)
        1.51889621
        """
        gammas, shaped = arguments.flattened(gamma, arguments.checked_gamma)
        energies: float | Floats = shaped(self._curve(method).energies(gammas, progress or silent))
        return energies

    @overload
    def large_deviation(
        self, current: Number, *, method: str = ..., progress: Progress | None = ...
    ) -> float: ...
    @overload
    def large_deviation(
        self, current: Numbers, *, method: str = ..., progress: Progress | None = ...
    ) -> Floats: ...
    def large_deviation(
        self, current: Number | Numbers, *, method: str = "roots", progress: Progress | None = None
    ) -> float | Floats:
        """Return G(j), the Legendre transform of E(gamma).

        Parameters
        ----------
        current : number or array_like
            The current j of all the particles.
        method, progress
            As in `generating_function`.

        Returns
        -------
        float or numpy.ndarray
            It is infinite for a current against the only possible direction.

        Raises
        ------
        LimitError
            If the ring, or the gamma of that current, is past a limit.
        PrecisionError
            If the largest eigenvalue is not found.

        Examples
        --------
        >>> asep.Ring(5, 2).large_deviation([-1, 0, 1.5]).tolist()
        [inf, 1.0, 0.0]
        """
        currents, shaped = arguments.flattened(current, arguments.checked_current)
        rows = self._curve(method).at_currents(currents, progress or silent)
        costs: float | Floats = shaped([row.G for row in rows])
        return costs

    @overload
    def deviations(
        self,
        gamma: Number | None = ...,
        *,
        current: Number | None = ...,
        method: str = ...,
        progress: Progress | None = ...,
    ) -> Deviations[float]: ...
    @overload
    def deviations(
        self,
        gamma: Numbers | None = ...,
        *,
        current: Numbers | None = ...,
        method: str = ...,
        progress: Progress | None = ...,
    ) -> Deviations[Floats]: ...
    def deviations(
        self,
        gamma: Number | Numbers | None = None,
        *,
        current: Number | Numbers | None = None,
        method: str = "roots",
        progress: Progress | None = None,
    ) -> Deviations[float | Floats]:
        """Return gamma, E(gamma), the current j = E'(gamma) and G(j), given gamma or the current.

        Parameters
        ----------
        gamma, current : number or array_like
            Give one of the two. Gamma is several times as quick.
        method, progress
            As in `generating_function`.

        Returns
        -------
        Deviations
            Four floats or arrays. Gamma is infinite for a current that no finite one gives.

        Raises
        ------
        InputError
            Unless exactly one of `gamma` and `current` is given, within the limits.
        PrecisionError
            If a current is not 0 but below 1e-7 of the mean, where E may be too flat to fix gamma.

        Examples
        --------
        >>> [round(value, 4) for value in asep.Ring(3, 1).deviations(current=2)]
        [0.6931, 1.0, 2.0, 0.3863]
        """
        if gamma is not None and current is None:
            gammas, shaped = arguments.flattened(gamma, arguments.checked_gamma)
            rows = self._curve(method).at_gammas(gammas, progress or silent)
        elif current is not None and gamma is None:
            currents, shaped = arguments.flattened(current, arguments.checked_current)
            rows = self._curve(method).at_currents(currents, progress or silent, needs_gamma=True)
        else:
            raise InputError("give either gamma or the current")
        return Deviations(*(shaped([row[field] for row in rows]) for field in range(4)))

    def markov_matrix(self, gamma: Number = 0) -> tuple[csr_array, NDArray[np.int64]]:
        """Return the tilted Markov matrix M(gamma), whose largest eigenvalue is E(gamma).

        Parameters
        ----------
        gamma : number, default 0
            Forward hops gain the factor exp(gamma), and backward hops exp(-gamma).

        Returns
        -------
        matrix : scipy.sparse.csr_array
            The rates at ``[new, old]``, so that dP/dt = M P.
        basis : numpy.ndarray
            One row for each configuration, in lexicographic order: its occupied sites, from 0.

        Raises
        ------
        LimitError
            If the ring is too large.

        Examples
        --------
        >>> matrix, basis = asep.Ring(3, 1).markov_matrix()
        >>> matrix.toarray()[:, 0].tolist(), basis.tolist()
        ([-1.0, 1.0, 0.0], [[0], [1], [2]])
        """
        from treespecies.asep.finite_gamma.operators import markov_matrix

        return markov_matrix(self._filling, *self._float_rates(), arguments.checked_gamma(gamma))

    def xxz_hamiltonian(self, gamma: Number = 0) -> tuple[csr_array, NDArray[np.int64]]:
        """Return the XXZ chain of section 3.1, similar to -M(gamma) / sqrt(p q) - L Delta / 2.

        It is written with Pauli matrices, and Delta = (sqrt(x) + 1 / sqrt(x)) / 2.

        Parameters
        ----------
        gamma : number, default 0
            The bond from the last site to the first has the twist (exp(gamma) / sqrt(x))^L.

        Returns
        -------
        matrix : scipy.sparse.csr_array
            The sector with n spins up.
        basis : numpy.ndarray
            The sites whose spin is up, as in `markov_matrix`.

        Raises
        ------
        InputError
            If a rate is 0, the twist does not fit a float, or the ring is too large.

        Examples
        --------
        >>> asep.Ring(2, 1, 1, 1).xxz_hamiltonian()[0].toarray().tolist()
        [[1.0, -2.0], [-2.0, 1.0]]
        """
        from treespecies.asep.finite_gamma.operators import xxz_hamiltonian

        return xxz_hamiltonian(self._filling, *self._float_rates(), arguments.checked_gamma(gamma))
