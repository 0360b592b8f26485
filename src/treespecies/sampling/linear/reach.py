"""What the samplers of this folder can do for a family, as far as its rule shows."""

from __future__ import annotations

import math
from dataclasses import replace
from random import Random

from treespecies import limits
from treespecies.analytic.branching import Branching
from treespecies.analytic.limits import LAW_CHILDREN
from treespecies.rules.models import Model
from treespecies.rules.numbers import NumberSet
from treespecies.rules.request import Request
from treespecies.rules.sizes import NodeSizes
from treespecies.structures.canonical.skeleton import Skeleton

# Where the least size is more periods than this, most totals are out of the reach of chance.
_MOST_PERIODS_IN_A_LEAF = 30
# A node is common if its size and its number of children are at most so many times the least.
_COMMON = 6


class Reach:
    """One family under one model. `Branching` defines the period."""

    def __init__(self, request: Request, model: Model) -> None:
        self._request, self._model = request, model
        self.branching = Branching(request.finite_rule, request.by_leaves, model.by_mass)

    @property
    def obstacle(self) -> str | None:
        """Why the family is of a sort that is not served."""
        request, subject = self._request, "exact=False (--no-exact)"
        if request.kind.is_forest:
            return f"{subject} draws trees and rooted trees, not forests"
        if request.rule.grammar:
            return f"{subject} does not draw from a grammar"
        if request.is_of_a_formula:
            return f"{subject} does not draw from the isomers of a formula"
        if request.conditions:
            return f"{subject} does not draw from a family selected with where"
        if not request.allows_repeats:
            return f"{subject} does not draw asymmetric trees"
        if self._model is Model.YULE and not request.by_leaves and not request.rule.sizes.only:
            return f"{subject} needs a fixed number of leaves for the model yule"
        return None

    @property
    def may_have_edges(self) -> bool:
        """Whether there are leaves, and the size is on the period."""
        return self._request.finite_rule.allows_leaves and self._is_on_period(self.branching)

    @property
    def is_too_heavy(self) -> bool:
        """Whether the trees of the species are all stars, and too light for this size."""
        branching, sizes = self.branching, self.branching.rule.sizes
        children = branching.at_root.numbers.most
        heaviest_star = math.inf if sizes.step else (children + 1) * sizes.listed[-1]
        return not branching.has_deep_branches and self._request.size > heaviest_star

    @property
    def has_sampler(self) -> bool:
        """Whether the species has trees of every height that fork, or only paths."""
        branching = self.branching
        is_path = not self._request.kind.is_rooted or branching.at_root.numbers.most <= 2
        return branching.has_deep_branches and (branching.forks or is_path)

    @property
    def is_promising(self) -> bool:
        """Whether a sample can be expected to succeed without an exact sampler."""
        if self.obstacle or self._request.most_nodes > limits.NODES.most:
            return False
        branching = self.branching
        settled = max(branching.in_branch.settled, branching.at_root.settled)
        return (
            self.has_sampler
            and settled - 1 <= LAW_CHILDREN.most
            and branching.leaf_weight <= _MOST_PERIODS_IN_A_LEAF * branching.period
            and self._is_on_period(self._with_common_nodes())
        )

    def _with_common_nodes(self) -> Branching:
        """The species without its very large nodes, which chance hardly ever brings."""
        branching, rule = self.branching, self.branching.rule
        forks = branching.in_branch.numbers & NumberSet.between(2)
        children = NumberSet.between(0, _COMMON * (forks.least if forks else 1))
        sizes = NodeSizes.of(rule.sizes.up_to(_COMMON * rule.sizes.least))
        return replace(
            branching, rule=replace(rule, sizes=sizes, children=rule.children & children)
        )

    def _is_on_period(self, branching: Branching) -> bool:
        """Whether the size is one that trees with an edge can have."""
        is_rooted = self._request.kind.is_rooted
        residues = branching.roots_by_residue if is_rooted else [branching.tree_residue]
        return self._request.size % branching.period in residues


def lone_node(request: Request, random: Random) -> Skeleton | None:
    """Draw a member without an edge, if there is one."""
    sizes = request.rule.sizes
    colors = [color for color, numbers in request.rule.at_root.items() if 0 in numbers]
    fits = request.size == 1 if request.by_leaves else sizes.allows(request.size)
    if not colors or not fits:
        return None
    color = random.choice(colors)
    size = random.choice(sizes.listed) if request.by_leaves else request.size
    return Skeleton([size], [-1], [color] if color else None)
