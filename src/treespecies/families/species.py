"""A species: which nodes its trees may have."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Self

from treespecies.counting.finiteness import finite_request
from treespecies.errors import InputError
from treespecies.families.family import Family
from treespecies.planning.planner import whole_family
from treespecies.planning.query import Subject
from treespecies.rules.kinds import Kind, read_kind
from treespecies.rules.local import ByColor, Colors, LocalRule
from treespecies.rules.numbers import Numbers
from treespecies.rules.sizes import Default, Sizes
from treespecies.structures.forest import Forest
from treespecies.structures.rooted_forest import RootedForest
from treespecies.structures.tree import RootedTree, Tree

if TYPE_CHECKING:
    import sympy

    from treespecies.analytic.law import Asymptotics
    from treespecies.rules.measures import Measure


_BY_DEFAULT_TREES = Default("trees")


def _by_leaves(value: object) -> bool:
    """Families take leaves=n, so a number here is a likely mistake."""
    if value not in (True, False):
        raise TypeError(f"leaves must be True or False, not {value!r:.40}")
    return bool(value)


class Species:
    """A rule for the nodes of trees. It is a value: hashable, picklable and immutable.

    Each of its families is the subsequence of the one order that obeys the rule. A set of whole
    numbers is an integer, an iterable, or a text such as "1,3:", ":4" or "5:6", whose ranges
    include both ends.

    Parameters
    ----------
    sizes : set of whole numbers, "odd" or "any", default 1
        The sizes of nodes. The default gives ordinary trees, and "odd" those of the paper.
    degrees : set of whole numbers, optional
        The degrees in the graph. A lone node has degree 0.
    children : set of whole numbers, optional
        The numbers of children, for rooted trees only. A leaf has 0. This and `degrees` may also
        be a mapping from some colours to their own sets.
    colors : int, iterable of names, or mapping, optional
        A number n gives the colours "0" to str(n - 1). A mapping gives each colour its own
        degrees. A text such as "f g" or "C=:4 O=:2" means the same as the list or the mapping.
    ordered : bool, default False
        Whether the order of branches matters. A member of `rooted_trees` is then an `OrderedTree`,
        and one of `trees` is a `PlaneTree`. There are no ordered forests.
    asymmetric : bool, default False
        Whether to keep only the structures whose sole automorphism is the identity.

    Raises
    ------
    InputError
        If a set is empty or malformed, or if no node of some colour can obey the rule.

    Warns
    -----
    InputNote
        If the rule allows no leaf, as `degrees=4` does. Then no tree has an edge.

    Examples
    --------
    >>> alkanes = ts.Species(degrees=range(5))
    >>> alkanes
    Species(degrees=':4')
    >>> alkanes.trees(10).cardinality
    75
    >>> ts.Species(sizes="odd").trees(6) == ts.trees(6)
    True
    """

    __slots__ = ("_rule",)

    def __init__(
        self,
        sizes: Sizes = 1,
        degrees: Numbers | ByColor | None = None,
        children: Numbers | ByColor | None = None,
        colors: Colors | None = None,
        ordered: bool = False,
        asymmetric: bool = False,
    ) -> None:
        self._rule = LocalRule.of(sizes, degrees, children, colors, ordered, asymmetric)
        self._rule.mention_likely_mistakes()

    @classmethod
    def from_grammar(cls, text: str) -> Self:
        """Return the species of the rooted trees that a grammar derives.

        A tree with two derivations counts once. Members are of the class `RootedTree` if the
        grammar has only multisets and sets, `OrderedTree` if it has only sequences, and else
        `MixedTree`.

        Parameters
        ----------
        text : str
            Rules such as ``T = leaf | fork{T, T}``, parted by line breaks or ``;``. The first
            describes the whole tree, and ``#`` starts a comment. A name with a capital is a type.
            Any other is a node of that colour, and ``big@3`` has size 3. Branches are a sequence in
            ``f(A, B)``, a multiset in ``f{A, B}``, a set in ``f{distinct A, B}``, and a cycle in
            ``f<A+>``. An item repeats as in ``A*``, ``A+``, ``A?``, ``A^3``, ``A^2:5`` or ``A^2:``.

        Returns
        -------
        Species
            It has `rooted_trees` and, without sequences and cycles, `rooted_forests`.

        Raises
        ------
        ParseError
            For a mistake in the notation, a type without a rule, a colour with two kinds of
            bracket, or a type that derives no tree. The message gives the line and the column.
        LimitError
            If the grammar is too long, nests too deeply, or has too many states.

        Warns
        -----
        InputNote
            If a type is never reached from the first rule.

        Examples
        --------
        >>> sums = ts.Species.from_grammar("E = x | one | add{E, E} | sub(E, E)")
        >>> print(*sums.rooted_trees(3))
        add{one,one} add{one,x} add{x,x} sub(one,one) sub(one,x) sub(x,one) sub(x,x)
        """
        species = cls.__new__(cls)
        species._rule = LocalRule.of_grammar(text)
        species._rule.mention_likely_mistakes()
        return species

    @property
    def colors(self) -> tuple[str, ...]:
        """The names of the colours, in ascending order. `Batch.colors` holds indices into them.

        Examples
        --------
        >>> ts.Species(colors={"O": ":2", "C": ":4"}).colors
        ('C', 'O')
        """
        return self._rule.color_names

    def _family(self, kind: Kind, size: int | None, leaves: int | None = None) -> Family[Any]:
        if size is not None and leaves is not None:
            raise InputError(f"give a size or leaves=; for both, use {kind}(size).where(leaves=n)")
        if (given := size if leaves is None else leaves) is None:
            raise TypeError(f"{kind}() needs a size")
        request = finite_request(kind, given, self._rule, by_leaves=leaves is not None)
        return Family._of(Subject(whole_family(request)))

    def trees(self, size: int | None = None, *, leaves: int | None = None) -> Family[Tree]:
        """Return the unrooted trees of a total size, or with a number of leaves.

        Parameters
        ----------
        size : int
            The total size: for ordinary trees, the number of nodes.
        leaves : int
            In place of `size`, the number of nodes of degree 0 or 1. The sizes then ascend.

        Returns
        -------
        Family of Tree

        Raises
        ------
        InputError
            If the species limits children or is a grammar, or infinitely many trees have so many
            leaves.

        Examples
        --------
        >>> reduced = ts.Species(degrees="0,1,3:")
        >>> len(reduced.trees(10)), list(map(str, reduced.trees(leaves=4)))
        (10, ['(1,1,1,1)1;', '(1,1,(1,1)1)1;'])
        """
        return self._family(Kind.TREES, size, leaves)

    def rooted_trees(
        self, size: int | None = None, *, leaves: int | None = None
    ) -> Family[RootedTree]:
        """Return the rooted trees of a total size, or with a number of leaves.

        Parameters
        ----------
        size : int
            The total size: for ordinary trees, the number of nodes.
        leaves : int
            In place of `size`, the number of nodes without children. The sizes then ascend.

        Returns
        -------
        Family of RootedTree
            Or of `OrderedTree` or `MixedTree`, as the groupings of the species need.

        Raises
        ------
        InputError
            If infinitely many trees have so many leaves. It names a rule that prevents that.

        Examples
        --------
        >>> ts.Species(children={0, 2}).rooted_trees(leaves=12).cardinality
        451
        """
        return self._family(Kind.ROOTED, size, leaves)

    def forests(self, size: int) -> Family[Forest]:
        """Return the paper's H_r: forests of trees of total size 2 or more.

        Parameters
        ----------
        size : int
            r, the total size less the number of trees: for ordinary trees, the number of edges.

        Returns
        -------
        Family of Forest

        Raises
        ------
        InputError
            If the species limits children.

        Examples
        --------
        >>> list(map(str, ts.Species().forests(2)))
        ['(1)1; (1)1;', '(1,1)1;']
        """
        return self._family(Kind.FORESTS, size)

    def forests_of_size(self, size: int) -> Family[Forest]:
        """Return all the forests of a total size.

        Parameters
        ----------
        size : int
            The total size: for ordinary trees, the number of nodes.

        Returns
        -------
        Family of Forest

        Raises
        ------
        InputError
            If the species limits children.

        Examples
        --------
        >>> ts.Species(degrees=":2").forests_of_size(10).cardinality  # the partitions of 10
        42
        """
        return self._family(Kind.FORESTS_OF_SIZE, size)

    def rooted_forests(
        self, size: int | None = None, *, leaves: int | None = None
    ) -> Family[RootedForest]:
        """Return the multisets of rooted trees of a total size, or with a number of leaves.

        Parameters
        ----------
        size : int
            The total size: for ordinary trees, the number of nodes.
        leaves : int
            In place of `size`, the number of nodes without children. The sizes then ascend.

        Returns
        -------
        Family of RootedForest

        Raises
        ------
        InputError
            If the species has sequences or cycles, or infinitely many forests have so many leaves.

        Examples
        --------
        >>> ts.Species().rooted_forests(5).tally("components")
        {1: 9, 2: 6, 3: 3, 4: 1, 5: 1}
        """
        return self._family(Kind.ROOTED_FORESTS, size, leaves)

    def _kind(self, kind: str) -> str:
        """A grammar has no unrooted trees, so its default is the rooted ones."""
        return "rooted" if kind is _BY_DEFAULT_TREES and self._rule.grammar else kind

    def series(
        self,
        order: int,
        kind: str = _BY_DEFAULT_TREES,
        *,
        by: Measure | None = None,
        leaves: bool = False,
    ) -> sympy.Expr:
        """Return the first terms of the generating function, in the symbol x.

        Parameters
        ----------
        order : int
            The first power of x that is left out.
        kind : str, default "trees"
            "trees", "rooted", "forests", "forests_of_size", "rooted_forests", or "branches" for the
            B of `equations`. For a grammar the default is "rooted".
        by : str, Statistic or function, optional
            What `Family.tally` takes, if its values are numbers. They become the powers of y.
        leaves : bool, default False
            Let x mark the number of leaves, in place of the total size.

        Returns
        -------
        sympy.Expr
            It ends in O(x**order), which `removeO` drops.

        Raises
        ------
        InputError
            If the species has no such families, or if the statistic is no number.

        Examples
        --------
        >>> ts.Species(degrees=":4").series(7)
        x + x**2 + x**3 + 2*x**4 + 3*x**5 + 5*x**6 + O(x**7)
        >>> ts.Species().series(4, "rooted", by="leaves")
        x*y + x**2*y + x**3*(y**2 + y) + O(x**4)
        """
        from treespecies.planning.series import species_series

        return species_series(self._rule, order, self._kind(kind), _by_leaves(leaves), by)

    def equations(self, *, leaves: bool = False) -> sympy.Tuple:
        """Return the equations of the series of branches B(x), rooted trees R(x) and trees T(x).

        A branch is a rooted tree that hangs from a parent, so its root has one more neighbour.

        Parameters
        ----------
        leaves : bool, default False
            Let x mark the number of leaves, in place of the total size.

        Returns
        -------
        sympy.Tuple of sympy.Eq
            Those of B, R and T. A species that limits children has no T.

        Raises
        ------
        InputError
            For a grammar.
        LimitError
            If the rule tells so many numbers of children apart that an equation fills pages.

        Examples
        --------
        >>> branches, rooted, trees = ts.Species().equations()
        >>> branches
        Eq(B(x), x*exp(Sum(B(x**i)/i, (i, 1, oo))))
        >>> trees
        Eq(T(x), -B(x)**2/2 + B(x**2)/2 + R(x))
        """
        from treespecies.analytic.equations import species_equations

        return species_equations(self._rule, _by_leaves(leaves))

    def asymptotics(
        self, kind: str = "trees", digits: int = 15, *, leaves: bool = False
    ) -> Asymptotics:
        """Return the law count(n) ~ constant * growth**n * n**exponent.

        Parameters
        ----------
        kind : "trees" or "rooted", default "trees"
        digits : int, default 15
            The number of significant digits. Each is right.
        leaves : bool, default False
            Let n be the number of leaves, in place of the total size.

        Returns
        -------
        Asymptotics

        Raises
        ------
        InputError
            If the species has no such law: its trees are finitely many, or do not fork. Also for
            a grammar.
        PrecisionError
            If the digits could not be established.

        Examples
        --------
        >>> law = ts.Species().asymptotics(digits=20)
        >>> law.growth, law.constant, law.exponent
        (2.9557652856519949747, 0.53494960614230701455, Fraction(-5, 2))
        """
        from treespecies.analytic.law import growth_law

        return growth_law(self._rule, read_kind(kind), _by_leaves(leaves), digits)

    def __eq__(self, other: object) -> bool:
        return self._rule == other._rule if isinstance(other, Species) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._rule)

    def __reduce__(self) -> tuple[Any, ...]:
        if self._rule.grammar:
            return Species.from_grammar, (self._rule.grammar.text,)
        return Species, tuple(self._rule.arguments.values())

    def __repr__(self) -> str:
        return str(self._rule)
