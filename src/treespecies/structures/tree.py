"""Trees and rooted trees of composite nodes (sections 4.1 to 4.4 of the paper)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Self

from treespecies import limits
from treespecies.errors import InputError, ParseError
from treespecies.numerals import product, whole_number
from treespecies.structures.canonical import CanonicalForm
from treespecies.structures.colors import COLOR_MARK, read_color
from treespecies.structures.frozen import NO_ATTRIBUTES, Adjacency, AnyGraph, FrozenGraph, ReadOnly
from treespecies.structures.graph_input import Component, find_root, read_tree
from treespecies.structures.newick import NewickReader
from treespecies.structures.skeleton import (
    Skeleton,
    free_key,
    join_branches,
    label_text,
    rooted_key,
    split_branches,
    without_colors,
)
from treespecies.structures.symmetry import Symmetry, symmetry_factor


class CompositeGraph(FrozenGraph):
    """A graph of composite nodes whose code is its canonical Newick text.

    The nodes are 0, 1, 2, ... as the text gives them from right to left. Each has a "size", and
    in a coloured structure a "color".
    """

    _code: str

    @cached_property
    def _skeleton(self) -> Skeleton:
        return Skeleton.of(self._code)

    def _node_attributes(self) -> dict[int, ReadOnly]:
        sizes, _, colors = self._skeleton
        if colors:
            return {n: ReadOnly(size=sizes[n], color=color) for n, color in enumerate(colors)}
        shared = {size: ReadOnly(size=size) for size in set(sizes)}
        return {node: shared[size] for node, size in enumerate(sizes)}

    def _graph_attributes(self) -> ReadOnly:
        return ReadOnly({COLOR_MARK: "color"}) if "[" in self._code else NO_ATTRIBUTES

    def _adjacency(self) -> Adjacency:
        adjacency: Adjacency = {}
        for node, parent in enumerate(self._skeleton.parents):
            if parent < 0:
                adjacency[node] = {}
            else:
                adjacency[node] = {parent: NO_ATTRIBUTES}
                adjacency[parent][node] = NO_ATTRIBUTES
        return adjacency

    @property
    def total_size(self) -> int:
        """|g|: the number of elementary nodes."""
        return sum(self._skeleton.sizes)

    @property
    def symmetry_factor(self) -> Fraction:
        raise NotImplementedError

    @property
    def automorphism_count(self) -> int:
        raise NotImplementedError

    def _paper_p(self) -> int:
        return self.automorphism_count

    def _factors(self) -> tuple[Fraction | None, int]:
        """S and P for a table or a caption. S is None where it is not defined."""
        sizes = self._skeleton.sizes
        defined = sizes and all(size % 2 for size in sizes)
        return self.symmetry_factor if defined else None, self._paper_p()

    def uncolored(self) -> Self:
        """Return the same shape and sizes without colours."""
        if "[" not in self._code:
            return self
        return type(self)(without_colors(self._code))

    def to_networkx(self) -> AnyGraph:
        """Return a plain, mutable graph with the same nodes and attributes."""
        return self.copy()

    def __len__(self) -> int:
        return len(self._skeleton.sizes)

    def __str__(self) -> str:
        return self._code

    def __repr__(self) -> str:
        return f"{type(self).__name__}.parse({self._code!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._code,)


class _Connected(CompositeGraph):
    _rooted: ClassVar[bool]

    def __new__(cls, source: str | AnyGraph | None = None) -> Self:
        if source is None:
            return cls._plain()  # type: ignore[no-any-return]
        return cls.parse(source) if isinstance(source, str) else cls._read(source, None, None)

    @classmethod
    def parse(cls, text: str, *, labels: str | None = None) -> Self:
        """Read one tree in Newick, where a label is the size of a node and defaults to 1.

        `labels="sizes"` or `"ignore"` settles what numbers beside branch lengths mean.
        """
        skeletons = NewickReader(labels).read_text(text)
        if not skeletons:
            raise ParseError("the text holds no tree; Newick looks like (1,1)3;")
        if len(skeletons) > 1:
            raise ParseError(f"the text holds {len(skeletons)} trees, not one; use Forest.parse")
        return cls._from_skeleton(skeletons[0])

    @classmethod
    def _from_skeleton(cls, skeleton: Skeleton) -> Self:
        return cls._of(cls._form(skeleton).text())

    @classmethod
    def _form(cls, skeleton: Skeleton) -> CanonicalForm:
        return CanonicalForm(skeleton, 0 if cls._rooted else None)

    @classmethod
    def _component(cls, graph: AnyGraph, root: Hashable, color: str | None) -> Component:
        return read_tree(graph, find_root(graph, root) if cls._rooted else None, color)

    @classmethod
    def _read(cls, graph: AnyGraph, root: Hashable, color: str | None) -> Self:
        return cls._from_skeleton(cls._component(graph, root, color)[0])

    @classmethod
    def _labels(cls, graph: AnyGraph, root: Hashable, color: str | None) -> dict[Any, int]:
        skeleton, names = cls._component(graph, root, color)
        return {names[node]: label for label, node in enumerate(cls._form(skeleton).node_order())}

    def _checked_node(self, node: int) -> int:
        if node not in range(len(self)):
            raise InputError(f"{node!r} is not a node of this tree, which has 0 to {len(self) - 1}")
        return int(node)

    @cached_property
    def _symmetry(self) -> Symmetry:
        return Symmetry(self._skeleton, self._rooted)

    @property
    def automorphism_count(self) -> int:
        """P(g): the number of automorphisms, which keep sizes, colours and any root."""
        return self._symmetry.order()

    @property
    def symmetry_factor(self) -> Fraction:
        """S(g) of section 4.4, or for a rooted tree the factor of section 4.2. Needs odd sizes."""
        return symmetry_factor(self._skeleton, self.automorphism_count, self._rooted)

    def orbits(self) -> list[tuple[int, ...]]:
        """Return the classes of nodes that automorphisms exchange."""
        return self._symmetry.orbits()


class Tree(_Connected):
    """An unrooted tree of composite nodes: a frozen nx.Graph, equal to every isomorphic Tree.

    Node 0 is the centroid by total size, or one end of the central edge.
    """

    _rooted = False

    @classmethod
    def from_networkx(cls, graph: AnyGraph, *, color: str | None = None) -> Self:
        """Read a graph, ignoring directions. The node attribute "size" defaults to 1."""
        return cls._read(graph, None, color)

    @classmethod
    def canonical_labels(cls, graph: AnyGraph, *, color: str | None = None) -> dict[Any, int]:
        """Return an isomorphism from the nodes of `graph` to those of `from_networkx(graph)`."""
        return cls._labels(graph, None, color)

    def rooted_at(self, node: int) -> RootedTree:
        """Return the tree with one of its nodes as the composite root."""
        return RootedTree._of(CanonicalForm(self._skeleton, self._checked_node(node)).text())

    def rootings(self) -> dict[RootedTree, int]:
        """Map each distinct rooting, in ascending order, to its number of elementary roots."""
        orbits, sizes = self.orbits(), self._skeleton.sizes
        limits.ROOTINGS.check(len(orbits) * len(sizes))
        return dict(sorted((self.rooted_at(o[0]), len(o) * sizes[o[0]]) for o in orbits))

    def _sort_key(self) -> tuple[Any, ...]:
        return free_key(self._code)


class RootedTree(_Connected):
    """A rooted tree of composite nodes: a frozen nx.Graph whose root is node 0."""

    _rooted = True

    @classmethod
    def from_networkx(
        cls, graph: AnyGraph, root: Hashable = None, *, color: str | None = None
    ) -> Self:
        """Read a graph. The root defaults to graph["root"], then to a unique source or sink."""
        return cls._read(graph, root, color)

    @classmethod
    def canonical_labels(
        cls, graph: AnyGraph, root: Hashable = None, *, color: str | None = None
    ) -> dict[Any, int]:
        """Return an isomorphism from `graph` to `from_networkx(graph, root)`."""
        return cls._labels(graph, root, color)

    @classmethod
    def from_branches(
        cls, branches: Iterable[RootedTree | str] = (), size: int = 1, color: str | None = None
    ) -> Self:
        """Put a new root on rooted trees. All the nodes have a colour, or none has."""
        if isinstance(branches, str | FrozenGraph):
            raise TypeError("branches must be a list of rooted trees; put a single one in a list")
        limits.NODE_SIZE.check(size := whole_number(size, "the size of the root", 1))
        color = None if color is None else read_color(color, "the colour of the root")
        trees = [cls.parse(item) if isinstance(item, str) else item for item in branches]
        for tree in trees:
            if not isinstance(tree, RootedTree):
                raise TypeError(f"a branch is a RootedTree, not {type(tree).__name__}")
            if ("[" in tree._code) != bool(color):
                raise InputError(
                    f"the root has {'a' if color else 'no'} colour, unlike the branch "
                    f"{tree!s:.60}: give colours to all the nodes or to none"
                )
        limits.NODES.check(1 + sum(map(len, trees)))
        texts = [tree._code[:-1] for tree in sorted(trees)]
        return cls._of(f"{join_branches(texts, label_text(size, color))};")

    def children(self, node: int = 0) -> tuple[int, ...]:
        """Return the children of a node in ascending order; by default those of the root."""
        parent = self._skeleton.parents[node := self._checked_node(node)]
        return tuple(neighbour for neighbour in self._adj[node] if neighbour != parent)

    @property
    def height(self) -> int:
        """The number of edges on the longest way down from the root."""
        return max(self._skeleton.depths())

    @property
    def density(self) -> int:
        """The tree factorial: the product, over all nodes, of the nodes in the subtree there."""
        return product(self._skeleton.branch_totals([1] * len(self)))

    @property
    def root(self) -> int:
        """The composite root."""
        return 0

    @property
    def branches(self) -> tuple[RootedTree, ...]:
        """The subtrees on the root, in ascending order."""
        return tuple(RootedTree._of(f"{text};") for text in split_branches(self._code)[0])

    def unrooted(self) -> Tree:
        """Return the tree without its root mark."""
        return Tree._from_skeleton(self._skeleton)

    def _graph_attributes(self) -> ReadOnly:
        return ReadOnly(super()._graph_attributes(), root=self.root)

    def _sort_key(self) -> tuple[Any, ...]:
        return rooted_key(self._code)
