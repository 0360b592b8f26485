"""The linear forms l and m of a tree of elementary nodes, and its factors U and V (section 5.2)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, overload

from treespecies import limits
from treespecies.errors import InputError
from treespecies.weights.functions import Function, as_callable
from treespecies.weights.linked_graph import LinkedGraph

if TYPE_CHECKING:
    import sympy

_Value = TypeVar("_Value")


def _or_symbol(function: Function | None, name: str) -> Callable[[Any], Any]:
    if function is None:
        import sympy

        function = sympy.Function(name)
    return as_callable(function, name)


class ElementaryGraph(LinkedGraph):
    """What trees and forests of elementary nodes share."""

    @property
    def indices(self) -> tuple[sympy.Symbol, ...]:
        """The sympy symbols i_1, i_2, ... that label the edges.

        Examples
        --------
        >>> ts.theta(ts.Tree("3")).indices
        (i_1, i_2)
        """
        import sympy

        limits.FORM_SIZE.check(self.total_size)
        return tuple(sympy.Symbol(f"i_{k}", integer=True) for k in range(1, len(self._links) + 1))

    def _values(self, at: Sequence[Any] | None) -> Sequence[Any]:
        if at is not None and len(at) != len(self._links):
            raise InputError(f"at needs a value for each of the {len(self._links)} edges")
        return self.indices if at is None else at

    @overload
    def node_forms(self, at: None = None) -> dict[int, sympy.Expr]: ...
    @overload
    def node_forms(self, at: Sequence[_Value]) -> dict[int, _Value]: ...
    def node_forms(self, at: Sequence[Any] | None = None) -> dict[int, Any]:
        """Return l(e) for each node: the labels that point to it less those that leave it.

        Parameters
        ----------
        at : sequence, optional
            The values of i_1, i_2, ... By default they are the symbols `indices`.

        Returns
        -------
        dict
            By node: sympy expressions, or numbers if `at` is given.

        Raises
        ------
        InputError
            If `at` does not have one value for each edge.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "outer"), (1, 2, "outer")])
        >>> e.node_forms()
        {0: -i_1, 1: i_1 - i_2, 2: i_2}
        >>> e.node_forms(at=[5, 2])
        {0: -5, 1: 3, 2: 2}
        """
        forms: dict[int, Any] = dict.fromkeys(self._node, 0)
        for node, (link, value) in enumerate(zip(self._links, self._values(at)), 1):
            forms[node] += link.sign * value
            forms[link.parent] -= link.sign * value
        return forms

    @overload
    def edge_forms(self, at: None = None) -> dict[int, sympy.Expr]: ...
    @overload
    def edge_forms(self, at: Sequence[_Value]) -> dict[int, _Value]: ...
    def edge_forms(self, at: Sequence[Any] | None = None) -> dict[int, Any]:
        """Return m(o) for each outer edge: the signed sum of the labels from that edge down.

        Parameters
        ----------
        at : sequence, optional
            The values of i_1, i_2, ... By default they are the symbols `indices`.

        Returns
        -------
        dict
            By the number k of the label i_k: sympy expressions, or numbers if `at` is given.

        Raises
        ------
        InputError
            If `at` does not have one value for each edge.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "outer"), (1, 2, "outer")])
        >>> e.edge_forms()
        {1: i_1 + i_2, 2: i_2}
        """
        values = self._values(at)
        below: dict[int, Any] = dict.fromkeys(self._node, 0)
        for node, link in reversed(self._descent.items()):
            below[node] += link.sign * values[node - 1]
            below[link.parent] += below[node]
        return {node: below[node] for node, link in enumerate(self._links, 1) if not link.inner}

    def node_factor(
        self,
        phi: Function | None = None,
        eta: Function | None = None,
        at: Sequence[Any] | None = None,
    ) -> Any:
        """Return U: the sum of phi(l(e)) times the product of eta(l(e)), over the nodes.

        Parameters
        ----------
        phi, eta : callable, mapping or constant, optional
            One that is left out stays a sympy function. Outside its mapping, eta is 0.
        at : sequence, optional
            The values of i_1, i_2, ... By default they are the symbols `indices`.

        Returns
        -------
        number or sympy.Expr
            It has the type of the values of the functions.

        Raises
        ------
        InputError
            If `at` does not have one value for each edge, or the mapping phi lacks a value.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "outer")])
        >>> e.node_factor()
        (phi(-i_1) + phi(i_1))*eta(-i_1)*eta(i_1)
        >>> e.node_factor(abs, {-2: 3, 2: 5}, at=[2])
        60
        """
        forms = self.node_forms(at).values()
        total = sum(map(_or_symbol(phi, "phi"), forms))
        return math.prod(map(_or_symbol(eta, "eta"), forms)) * total

    def edge_factor(self, xi: Function | None = None, at: Sequence[Any] | None = None) -> Any:
        """Return V: the product of xi(m(o)) over the outer edges.

        Parameters
        ----------
        xi : callable, mapping or constant, optional
            If it is left out, it stays a sympy function.
        at : sequence, optional
            The values of i_1, i_2, ... By default they are the symbols `indices`.

        Returns
        -------
        number or sympy.Expr
            It has the type of the values of xi, and is 1 if no edge is outer.

        Raises
        ------
        InputError
            If `at` does not have one value for each edge, or the mapping xi lacks a value.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "outer"), (1, 2, "outer")])
        >>> e.edge_factor(), e.edge_factor(abs, at=[5, 2])
        (xi(i_2)*xi(i_1 + i_2), 14)
        """
        return math.prod(map(_or_symbol(xi, "xi"), self.edge_forms(at).values()))
