"""Random models: how likely each member of a family is."""

from __future__ import annotations

from enum import StrEnum
from math import prod
from typing import TYPE_CHECKING

from treespecies.errors import InputError
from treespecies.numerals import factorial
from treespecies.rules.kinds import Kind

if TYPE_CHECKING:
    from treespecies.rules.request import Request
    from treespecies.structures.tree import CompositeGraph


_SYNONYMS = {"labelled": "labeled", "pda": "labeled"}


class Model(StrEnum):
    """Under a model, the chance of a member is in proportion to 1 over its `rarity`.

    The last is the model of Yule (1925) and Harding (1971), for binary rooted trees.
    """

    UNIFORM = "uniform"
    LABELED = "labeled"
    YULE = "yule"

    @classmethod
    def of(cls, name: object) -> Model:
        spelled = _SYNONYMS.get(name.lower(), name.lower()) if isinstance(name, str) else name
        if spelled not in list(cls):
            raise InputError(f"there is no model {name!r:.40}, only {', '.join(cls)}")
        return cls(str(spelled))

    @property
    def by_mass(self) -> bool:
        """Whether the rarity of a member has its number of automorphisms as a factor."""
        return self is not Model.UNIFORM

    def rarity(self, member: CompositeGraph) -> int:
        if self is Model.UNIFORM:
            return 1
        if self is Model.LABELED:
            return member.automorphism_count
        from treespecies.structures.access import skeleton_of

        leaves = skeleton_of(member).leaves_below()
        return member.automorphism_count * prod(count - 1 for count in leaves if count > 1)

    def rarity_of_top(self, nodes: int) -> int:
        """The factor that the top node of a tree of so many nodes adds to the rarity.

        Under Yule's model that is its leaves less one, which is the forks down from it.
        """
        return max(nodes // 2, 1) if self is Model.YULE else 1

    def is_uniform_on(self, request: Request) -> bool:
        """Whether all the members of a family have the rarity 1."""
        return self is Model.UNIFORM or (self is Model.LABELED and request.is_rigid)

    def is_local_on(self, request: Request) -> bool:
        """Whether a rarity is a product over the nodes, of factors that tables can apply."""
        if self is not Model.YULE:
            return self is Model.UNIFORM or not request.sees_twins
        rule = request.finite_rule
        # `rarity_of_top` needs the nodes of a branch, and tables know only its weight.
        has_known_nodes = rule.is_binary and rule.sizes.only is not None
        # Sets need the powers of the chances, which counting/masses.py finds only for masses.
        return request.allows_repeats and has_known_nodes

    def unit(self, request: Request) -> int:
        """A multiple of every rarity in a family, and of those of its members' parts."""
        nodes = request.most_nodes
        if self.is_uniform_on(request):
            return 1
        if not (request.kind is Kind.ROOTED and request.finite_rule.is_binary):
            return factorial(nodes)
        # Only a fork can have a symmetry. The product for Yule divides the orders of the forks.
        forks = nodes // 2
        return (factorial(forks) if self is Model.YULE else 1) << forks
