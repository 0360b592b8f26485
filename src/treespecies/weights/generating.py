"""Z_r(z), the sum of z^(number of composite nodes) / S(g) over the trees of size r (appendix C)."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import cache
from math import factorial
from typing import Any

from treespecies import limits
from treespecies.errors import InputError
from treespecies.families.family import Family, rooted_trees, trees
from treespecies.families.parallel import map_parts
from treespecies.families.species import Species
from treespecies.numerals import whole_number
from treespecies.structures.tree import RootedTree


def generating_function(
    size: int, method: str = "closed", *, executor: Executor | None = None, parts: int = 16
) -> Any:
    """Return Z_r(z) as a sympy Poly.

    The method "closed" is the paper's product. "trees" sums over every tree of G_r, and "rooted"
    over every rooted tree, divided by r. An executor shares out a sum in so many parts.
    """
    import sympy

    size = whole_number(size, "the size", 1)
    if method == "closed":
        limits.CLOSED_FORM_SIZE.check(size)
        terms, denominator = _closed_form(size), size * factorial(size)
    elif method in ("trees", "rooted"):
        limits.SUMMED_SIZE.check(size)
        family: Family[Any] = trees(size) if method == "trees" else rooted_trees(size)
        parts = whole_number(parts, "the number of parts", 1) if executor else 1
        pieces = (family.part(index, parts) for index in range(parts))
        terms = [sum(column) for column in zip(*map_parts(_scaled_sum, pieces, executor))]
        denominator = _scale(size) * (1 if method == "trees" else size)
    else:
        raise InputError(f"method must be 'closed', 'trees' or 'rooted', not {method!r}")
    coefficients = [sympy.QQ(term, denominator) for term in reversed(terms)]
    return sympy.Poly.from_list(coefficients, sympy.Symbol("z"), domain=sympy.QQ)


def _closed_form(size: int) -> list[int]:
    """The coefficients of z times the product of r (z + 1) - 2 j."""
    terms = [0, 1]
    for j in range(1, size):
        terms = [(size - 2 * j) * a + size * b for a, b in zip([*terms, 0], [0, *terms])]
    return terms


def _scale(size: int) -> int:
    """A multiple of the denominator of 1/S, also once a branch's labellings are divided out."""
    return factorial(size) ** 2


def _scaled_term(tree: Any, scale: int) -> tuple[int, int]:
    factor = tree.symmetry_factor
    return len(tree), scale * factor.denominator // factor.numerator


def _scaled_sum(family: Family[Any]) -> list[int]:
    """Sum scale / S(g) over a family, by number of nodes. Every tree adds its own term.

    The trees of a block differ in one branch. Only in the first can that branch, or one that holds
    it, equal a sibling. So from the second tree on, 1/S is the rooted factor of the branch times
    that of a fixed context.
    """
    sums, scale = [0] * (family._size + 1), _scale(family._size)

    @cache
    def branch_terms(species: Species, weight: int) -> list[tuple[int, int]]:
        branches = (RootedTree._of(f"{text};") for text in species.table(weight))
        return [_scaled_term(branch, factorial(weight)) for branch in branches]

    for prefix, species, weight, start, stop, suffix in family._blocks():
        for text in species.table(weight)[start : min(start + 2, stop)]:
            nodes, term = _scaled_term(family._kind.member_type._of(prefix + text + suffix), scale)
            sums[nodes] += term
        if stop > start + 2:
            branches = branch_terms(species, weight)
            branch_nodes, branch_term = branches[start + 1]
            context_nodes, context_term = nodes - branch_nodes, term // branch_term
            for branch_nodes, branch_term in branches[start + 2 : stop]:
                sums[context_nodes + branch_nodes] += context_term * branch_term
    return sums
