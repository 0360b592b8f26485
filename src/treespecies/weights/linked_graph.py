"""The canonical form of trees and forests of elementary nodes.

Distinct edge labels leave no symmetry, so the canonical form is a numbering: node k is the end of
the edge i_k that lies away from the root, and the roots are 0, -1, -2, ...
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, Self

from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.graphs.frozen import Adjacency, AnyGraph, FrozenDiGraph, ReadOnly
from treespecies.weights.graph_input import Link, read_links


class LinkedGraph(FrozenDiGraph):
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
        """The elementary root of each tree.

        Examples
        --------
        >>> ts.theta(ts.Forest("(1)1; 3;")).roots
        (0, -1)
        """
        return tuple(range(0, -self._code[0], -1))

    @property
    def total_size(self) -> int:
        """The number of elementary nodes.

        Examples
        --------
        >>> ts.theta(ts.Tree("(1,1)3")).total_size
        5
        """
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
        """The elementary nodes of each composite node. The attribute "composite" indexes this.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "inner"), (0, 2, "inner"), (2, 3, "outer")])
        >>> e.composite_nodes, e.nodes[3]["composite"]
        ([(0, 1, 2), (3,)], 1)
        """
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
        """Return the paper's g-star, in which every edge is moved to its root.

        Returns
        -------
        ElementaryTree or ElementaryForest
            Each edge keeps its label, its sense and its kind.

        Examples
        --------
        >>> e = ts.ElementaryTree([(0, 1, "outer"), (1, 2, "outer")])
        >>> e.star()
        ElementaryTree([(0, 1, 'outer'), (0, 2, 'outer')])
        """
        links = [link._replace(parent=self._root_of[n]) for n, link in enumerate(self._links, 1)]
        return self._of((self._code[0], tuple(links)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._edge_list(),)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.__reduce__()[1]))})"

    __str__ = __repr__
