"""Trees and forests of elementary nodes: the paper's G-tilde and H-tilde (sections 5.1 and 7.1).

Distinct edge labels leave no symmetry, so the canonical form is a numbering: node k is the end of
the edge i_k that lies away from the root, and the roots are 0, -1, -2, ...
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, Self

from treespecies import limits
from treespecies.errors import InputError
from treespecies.structures.access import from_skeleton
from treespecies.structures.forest import Forest
from treespecies.structures.frozen import Adjacency, AnyGraph, FrozenDiGraph, ReadOnly
from treespecies.structures.graph_input import find_root, read_forest, read_tree
from treespecies.structures.skeleton import Skeleton
from treespecies.structures.tree import RootedTree, Tree
from treespecies.weights.functions import Function, as_callable
from treespecies.weights.links import EdgeList, Link, graph_of, marked_roots, read_links


def _or_symbol(function: Function | None, name: str) -> Callable[[Any], Any]:
    if function is None:
        import sympy

        function = sympy.Function(name)
    return as_callable(function, name)


class ElementaryGraph(FrozenDiGraph):
    """Edges have a "label" k, for i_k, and a flag "inner". Nodes have "composite" and "root"."""

    _code: tuple[int, tuple[Link, ...]]
    """The number of trees, and the links of nodes 1, 2, ..."""

    @classmethod
    def _from_links(cls, trees: int, links: Sequence[Link]) -> Self:
        """Renumber the roots, so that trees come in the order of their smallest labels."""
        if trees > 1:
            draft = cls._of((trees, tuple(links)))
            used = dict.fromkeys(draft._root_of[node] for node in range(1, len(links) + 1))
            number = {root: -place for place, root in enumerate(used)}
            links = [link._replace(parent=number.get(link.parent, link.parent)) for link in links]
        return cls._of((trees, tuple(links)))

    @classmethod
    def _read(cls, graph: AnyGraph, roots: Sequence[Hashable]) -> Self:
        return cls._from_links(len(roots), read_links(graph, roots))

    @property
    def _links(self) -> tuple[Link, ...]:
        return self._code[1]

    @property
    def roots(self) -> tuple[int, ...]:
        """The elementary root of each tree."""
        return tuple(range(0, -self._code[0], -1))

    @property
    def total_size(self) -> int:
        """The number of elementary nodes."""
        return self._code[0] + len(self._links)

    @cached_property
    def _descent(self) -> dict[int, Link]:
        """The nodes other than roots with their links, every parent before its children."""
        children: dict[int, list[int]] = {}
        for node, link in enumerate(self._links, 1):
            children.setdefault(link.parent, []).append(node)
        order = list(self.roots)
        for node in order:
            order += children.get(node, ())
        return {node: self._links[node - 1] for node in order if node > 0}

    @cached_property
    def _root_of(self) -> dict[int, int]:
        root_of = {root: root for root in self.roots}
        for node, link in self._descent.items():
            root_of[node] = root_of[link.parent]
        return root_of

    @cached_property
    def _top_of(self) -> dict[int, int]:
        """For each node, the member of its composite node that is nearest to the root."""
        top_of = {root: root for root in self.roots}
        for node, link in self._descent.items():
            top_of[node] = top_of[link.parent] if link.inner else node
        return top_of

    @property
    def composite_nodes(self) -> list[tuple[int, ...]]:
        """The elementary nodes of each composite node. The attribute "composite" indexes this."""
        members: dict[int, list[int]] = {}
        for node, top in self._top_of.items():
            members.setdefault(top, []).append(node)
        return [tuple(group) for group in members.values()]

    def _node_attributes(self) -> dict[int, ReadOnly]:
        index = {node: i for i, group in enumerate(self.composite_nodes) for node in group}
        nodes = [*self.roots, *range(1, len(self._links) + 1)]
        return {node: ReadOnly(composite=index[node], root=node <= 0) for node in nodes}

    def _edge_list(self) -> list[tuple[int, int, str]]:
        return [
            (*((parent, node) if sign > 0 else (node, parent)), "inner" if inner else "outer")
            for node, (parent, sign, inner) in enumerate(self._links, 1)
        ]

    def _adjacency(self) -> Adjacency:
        successors: Adjacency = {node: {} for node in self._node}
        for label, (tail, head, kind) in enumerate(self._edge_list(), 1):
            successors[tail][head] = ReadOnly(label=label, inner=kind == "inner")
        return successors

    def _sort_key(self) -> Any:
        return self.total_size, self._code

    def _composite_skeletons(self) -> list[Skeleton]:
        """The composite tree of each component, with its composite root as node 0."""
        skeletons = {root: Skeleton([1], [-1]) for root in self.roots}
        index = dict.fromkeys(self.roots, 0)
        for node, link in self._descent.items():
            sizes, parents, _ = skeletons[self._root_of[node]]
            index[node] = index[link.parent] if link.inner else len(sizes)
            if link.inner:
                sizes[index[node]] += 1
            else:
                sizes.append(1)
                parents.append(index[link.parent])
        return list(skeletons.values())

    def star(self) -> Self:
        """g*: every edge moved to its root, with the same label, sense and kind."""
        links = [link._replace(parent=self._root_of[n]) for n, link in enumerate(self._links, 1)]
        return self._of((self._code[0], tuple(links)))

    @property
    def indices(self) -> tuple[Any, ...]:
        """The sympy symbols i_1, i_2, ... that label the edges."""
        import sympy

        limits.FORM_SIZE.check(self.total_size)
        return tuple(sympy.Symbol(f"i_{k}", integer=True) for k in range(1, len(self._links) + 1))

    def _values(self, at: Sequence[Any] | None) -> Sequence[Any]:
        if at is not None and len(at) != len(self._links):
            raise InputError(f"at needs a value for each of the {len(self._links)} edges")
        return self.indices if at is None else at

    def node_forms(self, at: Sequence[Any] | None = None) -> dict[int, Any]:
        """l(e) for each node: the labels that point to it less those that leave it.

        The forms are sympy expressions, or numbers if `at` gives the values of i_1, i_2, ...
        """
        forms: dict[int, Any] = dict.fromkeys(self._node, 0)
        for node, (link, value) in enumerate(zip(self._links, self._values(at)), 1):
            forms[node] += link.sign * value
            forms[link.parent] -= link.sign * value
        return forms

    def edge_forms(self, at: Sequence[Any] | None = None) -> dict[int, Any]:
        """m(o) for each outer edge, by label: the signed sum of the labels from that edge down."""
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
        """U: the sum of phi(l(e)) times the product of eta(l(e)). Missing functions are symbols."""
        forms = self.node_forms(at).values()
        total = sum(map(_or_symbol(phi, "phi"), forms))
        return math.prod(map(_or_symbol(eta, "eta"), forms)) * total

    def edge_factor(self, xi: Function | None = None, at: Sequence[Any] | None = None) -> Any:
        """V: the product of xi(m(o)) over the outer edges."""
        return math.prod(map(_or_symbol(xi, "xi"), self.edge_forms(at).values()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._edge_list(),)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.__reduce__()[1]))})"

    __str__ = __repr__


class ElementaryTree(ElementaryGraph):
    """A rooted tree of elementary nodes with oriented, labelled edges: a frozen nx.DiGraph.

    `edges` lists (tail, head, "inner" or "outer") for i_1, i_2, ... in turn.
    """

    def __new__(cls, edges: EdgeList | None = None, root: Hashable = 0) -> Self:
        if edges is None:
            return cls._plain()  # type: ignore[no-any-return]
        return cls.from_networkx(graph_of(edges, [root]), root)

    @classmethod
    def from_networkx(cls, graph: AnyGraph, root: Hashable = None) -> Self:
        """Read a digraph, with a root as for RootedTree or on the node whose "root" is true.

        An edge's "label" is k or "i_k", by default its place in `graph.edges`. It is inner if its
        "inner" is true, or if its ends have the same "composite".
        """
        read_tree(graph)
        marked = marked_roots(graph) if root is None else []
        return cls._read(graph, marked or [find_root(graph, root)])

    @property
    def root(self) -> int:
        """The elementary root."""
        return 0

    def project(self) -> Tree:
        """Return the unrooted tree of composite nodes."""
        return from_skeleton(Tree, self._composite_skeletons()[0])

    def project_rooted(self) -> RootedTree:
        """Return the tree of composite nodes, rooted at the composite root."""
        return from_skeleton(RootedTree, self._composite_skeletons()[0])

    def _graph_attributes(self) -> ReadOnly:
        return ReadOnly(root=self.root)


class ElementaryForest(ElementaryGraph):
    """Trees of elementary nodes whose edges share one set of labels: a frozen nx.DiGraph."""

    def __new__(cls, edges: EdgeList | None = None, roots: Iterable[Hashable] = (0,)) -> Self:
        if edges is None:
            return cls._plain()  # type: ignore[no-any-return]
        roots = list(roots)
        return cls._read(graph_of(edges, roots), roots)

    @classmethod
    def from_networkx(cls, graph: AnyGraph, roots: Iterable[Hashable] | None = None) -> Self:
        """Read a digraph as ElementaryTree does, with one root in each tree."""
        read_forest(graph)
        return cls._read(graph, marked_roots(graph) if roots is None else list(roots))

    def project(self) -> Forest:
        """Return the forest of composite nodes."""
        return Forest(from_skeleton(Tree, skeleton) for skeleton in self._composite_skeletons())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._edge_list(), self.roots)
