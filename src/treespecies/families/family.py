"""Families of trees and forests as lazy sequences."""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from random import Random
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar, cast, overload

from treespecies import limits, meter
from treespecies.errors import InputError, LimitError, Notes
from treespecies.families import parallel
from treespecies.numerals import brief, whole_number
from treespecies.order.blocks import Block
from treespecies.planning import questions
from treespecies.planning.planner import whole_family
from treespecies.planning.query import Question, Subject, part_bounds
from treespecies.progress import Progress, silent
from treespecies.rules.kinds import Kind
from treespecies.rules.local import LocalRule
from treespecies.rules.models import Model
from treespecies.rules.request import Goal, Request
from treespecies.rules.sizes import BY_DEFAULT_ODD, NodeSizes, Sizes
from treespecies.structures.access import from_canonical
from treespecies.structures.composite import CompositeNode
from treespecies.structures.forest import Forest
from treespecies.structures.pictured import Pictured
from treespecies.structures.tree import CompositeGraph, RootedTree, Tree

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.random import Generator

    from treespecies.families.arrays import Batch
    from treespecies.rules.measures import Measure

Member = TypeVar("Member", bound=CompositeGraph)
Result = TypeVar("Result")
Seed: TypeAlias = "int | Random | Generator | None"

_NO_INITIAL: Any = object()


class LengthError(LimitError, OverflowError):
    """len() of something longer than Python allows."""


def checked_length(cardinality: int) -> int:
    """The value for len(), or an error that says what to use instead."""
    if cardinality > sys.maxsize:
        raise LengthError(
            f"there are {brief(cardinality)} members, too many for len() or list(); "
            "use .cardinality, a slice or a loop"
        )
    return cardinality


def random_source(seed: Seed) -> Random:
    """The generator that a `seed` argument stands for."""
    if seed is None or isinstance(seed, Random):
        return seed or Random()
    if hasattr(seed, "bytes"):
        # numpy has no integers of any length, so its generator seeds one of Python's.
        return Random(int.from_bytes(seed.bytes(32)))
    return Random(whole_number(seed, "the seed"))


class Family(Pictured, Sequence[Member]):
    """A sorted, immutable sequence that holds only its own description.

    Get one from `trees`, `rooted_trees`, `forests` or `forests_of_size`, or from the methods of a
    `Species`. Slices, parts and the results of `where` are families too.

    Examples
    --------
    >>> family = ts.trees(16)
    >>> family[5000] in family, family[10:20:2]
    (True, trees(16)[10:20:2])
    """

    def __init__(self, kind: str, size: int, sizes: Sizes, ranks: range | None = None) -> None:
        request = Request.of(Kind(kind), size, LocalRule(NodeSizes.of(sizes)))
        self._subject = Subject(whole_family(request), ranks)
        self._has_default_sizes = sizes is BY_DEFAULT_ODD

    @classmethod
    def _of(cls, subject: Subject, has_default_sizes: bool = False) -> Family[Any]:
        family = cls.__new__(cls)
        family._subject, family._has_default_sizes = subject, has_default_sizes
        return family

    def _derived(self, subject: Subject) -> Family[Member]:
        """A slice or a selection of this family."""
        return self._of(subject, self._has_default_sizes)

    def _asked_about(self, *measures: object) -> Subject:
        """The subject of a question. Who asks for an index mostly means ordinary trees."""
        from treespecies.rules.measures import is_index

        if self._has_default_sizes and any(map(is_index, measures)):
            Notes().give(
                "nodes have odd sizes, as in the paper; sizes=1 gives ordinary trees, "
                "and sizes='odd' silences this note"
            )
        return self._subject

    @property
    def _member_type(self) -> type[Member]:
        return cast(type[Member], self._subject.request.member_type)

    @property
    def cardinality(self) -> int:
        """The number of members, without listing them. Unlike `len`, it has no upper bound.

        Examples
        --------
        >>> ts.trees(36, sizes=1).cardinality
        6226306037178
        """
        return self._subject.cardinality

    @property
    def mass(self) -> Fraction:
        """The sum of 1 / automorphism_count. That of a species needs no listing.

        For ordinary trees of n nodes, n! times the mass is the number of labelled ones.

        Examples
        --------
        >>> ts.Species().trees(6).mass * 720  # Cayley's 6^4
        Fraction(1296, 1)
        """
        mass: Fraction = self._subject.ask(Question.MASS)
        return mass

    def __len__(self) -> int:
        return checked_length(self.cardinality)

    def __bool__(self) -> bool:
        return bool(self._subject.ranks)

    def __iter__(self) -> Iterator[Member]:
        return self._members(self._subject.blocks())

    def _members(self, blocks: Iterator[Block]) -> Iterator[Member]:
        # from_canonical, written out: the call would double the cost of a member.
        new, member_type = object.__new__, self._member_type
        for prefix, table, start, stop, suffix in blocks:
            for text in table.texts[start:stop]:
                member = new(member_type)
                member._code = f"{prefix}{text}{suffix}"
                yield member

    def __reversed__(self) -> Iterator[Member]:
        return iter(self[::-1])

    @overload
    def __getitem__(self, index: int) -> Member: ...
    @overload
    def __getitem__(self, index: slice) -> Family[Member]: ...
    def __getitem__(self, index: int | slice) -> Member | Family[Member]:
        whole = self._subject.whole
        whole.check_rankable()
        if isinstance(index, slice):
            return self._derived(Subject(whole, self._subject.ranks[index]))
        if not hasattr(index, "__index__"):
            raise TypeError(f"an index must be an integer or a slice, not {type(index).__name__}")
        with meter.metered():
            count, index = self.cardinality, operator.index(index)
            if not -count <= index < count:
                raise IndexError(
                    f"index {brief(index)} is outside a family of {brief(count)} members"
                )
            # order/parts.py describes the search that finds a member.
            return from_canonical(self._member_type, whole.unrank(self._subject.ranks[index]))

    def __contains__(self, item: object) -> bool:
        whole, selection = self._subject
        text = questions.member_text(whole, item)
        return text is not None and (selection is None or whole.rank(text) in selection)

    def index(self, value: object, start: int = 0, stop: int | None = None) -> int:
        """Return the rank of a member: its place in iteration order, from 0.

        Parameters
        ----------
        value : tree or forest
        start, stop : int, optional
            Where to look, as for a list.

        Returns
        -------
        int

        Raises
        ------
        InputError
            If it is no member.

        Examples
        --------
        >>> ts.trees(4).index(ts.Tree.parse("(1)3"))
        1
        """
        if (text := questions.member_text(self._subject.whole, value)) is not None:
            rank, ranks = self._subject.whole.rank(text), self._subject.ranks
            if rank in ranks[start:stop]:
                return ranks.index(rank)
        kind = self._member_type.__name__
        hint = "" if isinstance(value, self._member_type) else f", whose members are of type {kind}"
        raise InputError(f"{value!r:.200} is not in {self!r:.200}{hint}")

    def count(self, value: object) -> int:
        """Return 1 for a member and 0 otherwise. The number of members is `cardinality`.

        Parameters
        ----------
        value : object

        Returns
        -------
        int

        Examples
        --------
        >>> ts.trees(4).count(ts.Tree.parse("(1)3"))
        1
        """
        return int(value in self)

    def part(self, index: int, parts: int) -> Family[Member]:
        """Return one of so many contiguous parts, whose lengths differ by at most one.

        Parameters
        ----------
        index : int
            Which part, from 0.
        parts : int
            How many there are.

        Returns
        -------
        Family

        Raises
        ------
        InputError
            If there is no such part.

        Examples
        --------
        >>> ts.trees(16).part(3, 8)
        trees(16)[35191:46922]
        """
        self._subject.whole.check_rankable()
        return self[slice(*part_bounds(index, parts, self.cardinality))]

    def sample(
        self,
        count: int = 1,
        seed: Seed = None,
        *,
        exact: bool = True,
        model: str = "uniform",
        progress: Progress | None = None,
    ) -> list[Member]:
        """Return independent draws, which by default are exactly uniform.

        Parameters
        ----------
        count : int, default 1
            How many.
        seed : int, random.Random or numpy.random.Generator, optional
            Makes the draws repeatable.
        exact : bool, default True
            False draws a tree in linear time, up to millions of nodes. It has exactly the size of
            the family, and its chance is right but for the rounding of floats.
        model : {"uniform", "labeled", "yule"}, default "uniform"
            How likely each member is, as for `distribution`.
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        list

        Raises
        ------
        InputError
            If the family is empty, or if `exact=False` or the model does not serve it.

        Examples
        --------
        >>> [tree.total_size for tree in ts.trees(200).sample(2, seed=1)]
        [200, 200]
        >>> len(ts.Species().trees(30_000).sample(1, seed=1, exact=False)[0])
        30000
        """
        count, random = whole_number(count, "the number of draws"), random_source(seed)
        texts = questions.sample(self._subject, count, random, model, exact, progress or silent)
        member_type = self._member_type
        return [from_canonical(member_type, text) for text in texts]

    def where(
        self,
        statistic: Measure | None = None,
        values: object = None,
        /,
        *,
        progress: Progress | None = None,
        **named: object,
    ) -> Family[Member]:
        """Return the members with given values of statistics, in the same order.

        For statistics and one index, nothing is listed and discarded: the result is counted,
        ranked and sampled by itself. A plain function, or a second index, is tried on each member.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member, optional
            A name, or your own.
        values : optional
            One value of it; a set, list or range of values; or a text such as "2.5:4". Without
            them, the members stay that a `Statistic` does not rule out, or that a function finds
            true.
        progress : function, optional
            Called now and then with the share that is done. The result is then counted at once,
            and not at its first use.
        **named
            Values for the names in `ts.indices`; a sequence, or a list of them, for
            `degree_sequence`; for `color_counts`, a mapping from some colours to sets of numbers.

        Returns
        -------
        Family

        Raises
        ------
        InputError
            If a statistic has no meaning here or breaks a law, or if this is a slice with gaps.

        Examples
        --------
        >>> ts.Species().trees(40).where(diameter=12, leaves=range(10, 15)).cardinality
        184131105064
        """
        if statistic is None and values is not None:
            raise TypeError("where got values without a statistic")
        asked = [*([] if statistic is None else [(statistic, values)]), *named.items()]
        if not asked:
            return self
        subject = self._asked_about(statistic, *named)
        return self._derived(questions.where(subject, asked, progress or silent))

    @overload
    def tally(
        self,
        *statistics: Measure,
        mass: Literal[False] = False,
        progress: Progress | None = None,
    ) -> dict[Any, int]: ...
    @overload
    def tally(
        self,
        *statistics: Measure,
        mass: Literal[True],
        progress: Progress | None = None,
    ) -> dict[Any, Fraction]: ...
    @overload
    def tally(
        self,
        *statistics: Measure,
        mass: bool,
        progress: Progress | None = None,
    ) -> dict[Any, int] | dict[Any, Fraction]: ...
    def tally(
        self,
        *statistics: Measure,
        mass: bool = False,
        progress: Progress | None = None,
    ) -> dict[Any, Any]:
        """Return the exact number of members for each value of some statistics.

        Statistics and one index are counted without listing the members.

        Parameters
        ----------
        *statistics : str, Statistic, Index or function of a member
            The names that `where` takes, or your own. Several are counted jointly.
        mass : bool, default False
            Sum 1 / automorphism_count in place of counting.
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        dict
            From each value that occurs, in ascending order, to its count or mass. With several
            statistics, a key is the tuple of their values.

        Raises
        ------
        InputError
            If a statistic has no meaning here, or breaks a law.
        LimitError
            If the states multiply past a limit.

        Examples
        --------
        >>> ts.Species().trees(7).tally("diameter")
        {2: 1, 3: 2, 4: 5, 5: 2, 6: 1}
        >>> ts.Species().trees(4).tally("leaves", "max_degree", mass=True)
        {(2, 2): Fraction(1, 2), (3, 3): Fraction(1, 6)}
        """
        if not statistics:
            raise TypeError("tally needs a statistic, such as 'leaves'")
        model = Model.LABELED if mass else Model.UNIFORM
        found = questions.tally(
            self._asked_about(*statistics), statistics, model, progress or silent
        )
        return {key if len(key) > 1 else key[0]: number for key, number in found.items()}

    def distribution(
        self, *statistics: Measure, model: str = "uniform", progress: Progress | None = None
    ) -> dict[Any, Fraction]:
        """Return the exact probability of each value of some statistics, for a random member.

        Parameters
        ----------
        *statistics : str, Statistic, Index or function of a member
            As for `tally`.
        model : {"uniform", "labeled", "yule"}, default "uniform"
            Under "labeled", the chance of a member is in proportion to 1 / automorphism_count. On
            shapes that are sized by leaves, that is the PDA model. Under "yule", for binary rooted
            trees, it is further divided by the leaves less one, below each inner node.
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        dict
            From each value that occurs, in ascending order, to its probability.

        Raises
        ------
        InputError
            If the family is empty, or a statistic or the model is not defined on it.

        Examples
        --------
        >>> shapes = ts.Species(children={0, 2}).rooted_trees(leaves=4)
        >>> shapes.distribution("colless", model="yule")
        {0: Fraction(1, 3), 3: Fraction(2, 3)}
        """
        if not statistics:
            raise TypeError("distribution needs a statistic, such as 'leaves'")
        subject = self._asked_about(*statistics)
        found = questions.distribution(subject, statistics, model, progress or silent)
        return {key if len(key) > 1 else key[0]: chance for key, chance in found.items()}

    def mean(
        self, statistic: Measure, *, model: str = "uniform", progress: Progress | None = None
    ) -> Fraction | float:
        """Return the mean of a statistic. That of an index needs no distribution.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member
        model : {"uniform", "labeled", "yule"}, default "uniform"
            How likely each member is, as for `distribution`.
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        Fraction or float
            A float only if the values are floats.

        Raises
        ------
        InputError
            If the family is empty, or the statistic or the model is not defined on it.

        Examples
        --------
        >>> ts.Species().trees(20).mean("wiener")
        Fraction(655274837, 823065)
        """
        subject = self._asked_about(statistic)
        return questions.moments(subject, statistic, ["mean"], model, progress or silent)[0]

    def variance(
        self, statistic: Measure, *, model: str = "uniform", progress: Progress | None = None
    ) -> Fraction | float:
        """Return the variance of a statistic. That of an index needs no distribution.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member
        model : {"uniform", "labeled", "yule"}, default "uniform"
            How likely each member is, as for `distribution`.
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        Fraction or float
            A float only if the values are floats.

        Raises
        ------
        InputError
            If the family is empty, or the statistic or the model is not defined on it.

        Examples
        --------
        >>> shapes = ts.Species(children={0, 2}).rooted_trees(leaves=45)
        >>> shapes.variance("cherries", model="yule")
        Fraction(2, 1)
        """
        subject = self._asked_about(statistic)
        return questions.moments(subject, statistic, ["variance"], model, progress or silent)[0]

    def _best(
        self, question: Question, statistic: Measure, goal: Goal, progress: Progress | None
    ) -> Any:
        subject = self._asked_about(statistic)
        return questions.best(question, subject, statistic, goal, progress or silent)

    def minimum(self, statistic: Measure, *, progress: Progress | None = None) -> Any:
        """Return the least value of a statistic. That of an index is found without listing.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        object
            For an index an int, a Fraction or a float, as its terms are.

        Raises
        ------
        InputError
            If the family is empty, or the statistic is not defined on it.

        Examples
        --------
        >>> round(ts.Species().trees(100).minimum("abc"), 9)
        67.573311771
        """
        return self._best(Question.BEST_VALUE, statistic, Goal.LEAST, progress)

    def minimizing(self, statistic: Measure, *, progress: Progress | None = None) -> Family[Member]:
        """Return all the members with the least value of a statistic, in the same order.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        Family

        Raises
        ------
        InputError
            If the family is empty, or the statistic is not defined on it.

        Examples
        --------
        >>> shapes = ts.Species(children={0, 2}).rooted_trees(leaves=22)
        >>> shapes.minimizing("colless").cardinality
        21
        """
        return self._derived(self._best(Question.BEST_MEMBERS, statistic, Goal.LEAST, progress))

    def maximum(self, statistic: Measure, *, progress: Progress | None = None) -> Any:
        """Return the greatest value of a statistic. That of an index is found without listing.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        object
            For an index an int, a Fraction or a float, as its terms are.

        Raises
        ------
        InputError
            If the family is empty, or the statistic is not defined on it.

        Examples
        --------
        >>> ts.Species().trees(100).maximum("wiener")  # that of the path
        166650
        """
        return self._best(Question.BEST_VALUE, statistic, Goal.GREATEST, progress)

    def maximizing(self, statistic: Measure, *, progress: Progress | None = None) -> Family[Member]:
        """Return all the members with the greatest value of a statistic, in the same order.

        Parameters
        ----------
        statistic : str, Statistic, Index or function of a member
        progress : function, optional
            Called now and then with the share that is done.

        Returns
        -------
        Family

        Raises
        ------
        InputError
            If the family is empty, or the statistic is not defined on it.

        Examples
        --------
        >>> list(ts.Species(degrees=":4").trees(5).maximizing("zagreb2"))
        [Tree.parse('(1,1,1,1)1;')]
        """
        return self._derived(self._best(Question.BEST_MEMBERS, statistic, Goal.GREATEST, progress))

    def arrays(self, rows: int = 16_384) -> Iterator[Batch]:
        """Yield the members in order as numpy arrays, with one row for each.

        Parameters
        ----------
        rows : int, default 16384
            The most members in one batch.

        Returns
        -------
        iterator of Batch
            Each has new arrays, which you may keep or change.

        Raises
        ------
        LimitError
            If one batch would be too large.

        Examples
        --------
        >>> batch = next(ts.trees(4).arrays())
        >>> batch.parents.tolist()
        [[-1, 0, 0, 0], [-1, 0, -1, -1], [-1, 0, 1, 0]]
        >>> batch.sizes.tolist()
        [[1, 1, 1, 1], [3, 1, 0, 0], [1, 1, 1, 1]]
        """
        from treespecies.families.arrays import batches

        rows = whole_number(rows, "the number of rows", 1)
        blocks = self._subject.blocks()
        return batches(self._subject.whole, blocks, min(rows, self.cardinality))

    def map_reduce(
        self,
        function: Callable[[Member], Result],
        combine: Callable[[Result, Result], Result] = operator.add,
        *,
        initial: Result = _NO_INITIAL,
        executor: Executor | None = None,
        parts: int = 64,
    ) -> Result:
        """Apply a function to every member, and combine the results in order.

        Parameters
        ----------
        function : function of a member
        combine : function of two results, default operator.add
            It must be associative.
        initial : optional
            Enters once, on the left.
        executor : concurrent.futures.Executor, optional
            It receives the descriptions of parts, and lists each by itself.
        parts : int, default 64
            The number of tasks.

        Returns
        -------
        object
            The combined result.

        Raises
        ------
        InputError
            If the family is empty and there is no `initial`.

        Examples
        --------
        >>> ts.trees(8, sizes=1).map_reduce(nx.diameter, max)
        7
        """
        parts = min(whole_number(parts, "the number of parts", 1), self.cardinality)
        if not parts and initial is _NO_INITIAL:
            raise InputError(f"{self!r:.200} is empty: pass initial=")
        pieces = (self.part(index, parts) for index in range(parts))
        results: Iterator[Result] = parallel.map_parts(
            partial(parallel.fold, function, combine), pieces, executor
        )
        if initial is _NO_INITIAL:
            return reduce(combine, results)
        return reduce(combine, results, initial)

    def __reduce__(self) -> tuple[Any, ...]:
        request, selection = self._subject.request, self._subject.selection
        if request.is_plain:
            sizes = request.rule.sizes.argument
            return Family, (request.kind.value, request.size, sizes, selection)
        return stored_family, (request.stored, selection)

    def _identity(self) -> tuple[Any, ...]:
        """What makes two families equal. The order of their conditions plays no part."""
        request = self._subject.request.by_values
        description = request.kind, request.size, request.rule, request.by_leaves
        return *description, frozenset(request.conditions), self._subject.ranks

    def __eq__(self, other: object) -> bool:
        return (
            self._identity() == other._identity() if isinstance(other, Family) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        return str(self._subject)

    def _caption(self) -> str:
        try:
            self._subject.whole.check_rankable()
            return f"{self!r:.200} with {brief(self.cardinality)} members"
        except LimitError:
            return f"{self!r:.200}"


def stored_family(stored: dict[str, Any], ranks: range | None) -> Family[Any]:
    """Pickles name this function, so it keeps its name and its place."""
    return Family._of(Subject(whole_family(Request.restore(stored)), ranks))


def trees(size: int, sizes: Sizes = BY_DEFAULT_ODD) -> Family[Tree]:
    """Return G_r: the unrooted trees of composite nodes. `Species()` has the ordinary ones.

    Parameters
    ----------
    size : int
        r, the total size.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes. The default is the paper's; 1 gives ordinary trees.

    Returns
    -------
    Family of Tree

    Raises
    ------
    LimitError
        If the size is past the limit.

    Examples
    --------
    >>> len(ts.trees(10)), len(ts.trees(10, sizes=1))
    (304, 106)
    """
    return Family("trees", size, sizes)


def rooted_trees(size: int, sizes: Sizes = BY_DEFAULT_ODD) -> Family[RootedTree]:
    """Return the rooted trees of composite nodes.

    Parameters
    ----------
    size : int
        The total size.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes. The default is the paper's; 1 gives ordinary trees.

    Returns
    -------
    Family of RootedTree

    Raises
    ------
    LimitError
        If the size is past the limit.

    Examples
    --------
    >>> list(map(str, ts.rooted_trees(3)))
    ['(1,1)1;', '((1)1)1;', '3;']
    """
    return Family("rooted_trees", size, sizes)


def forests(size: int, sizes: Sizes = BY_DEFAULT_ODD) -> Family[Forest]:
    """Return H_r: the forests whose trees have a total size of 2 or more.

    Parameters
    ----------
    size : int
        r, the total size less the number of trees.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes. The default is the paper's; 1 gives ordinary trees.

    Returns
    -------
    Family of Forest

    Raises
    ------
    LimitError
        If the size is past the limit.

    Examples
    --------
    >>> list(map(str, ts.forests(2)))
    ['(1)1; (1)1;', '(1,1)1;', '3;']
    """
    return Family("forests", size, sizes)


def forests_of_size(size: int, sizes: Sizes = BY_DEFAULT_ODD) -> Family[Forest]:
    """Return all the forests of a total size, with trees of size 1 too.

    Parameters
    ----------
    size : int
        The total size.
    sizes : "odd", "any", int or iterable of int, default "odd"
        The sizes of nodes. The default is the paper's; 1 gives ordinary trees.

    Returns
    -------
    Family of Forest

    Raises
    ------
    LimitError
        If the size is past the limit.

    Examples
    --------
    >>> list(map(str, ts.forests_of_size(2)))
    ['1; 1;', '(1)1;']
    """
    return Family("forests_of_size", size, sizes)


def composite_nodes(size: int, *, internal: bool = False) -> list[CompositeNode]:
    """Return the composite nodes of a size.

    Parameters
    ----------
    size : int
        The number of elementary nodes. An even one has no composite node.
    internal : bool, default False
        Whether they hold a tree, as in the paper's set C-tilde. The set C has one of each size.

    Returns
    -------
    list of CompositeNode

    Raises
    ------
    LimitError
        If there are too many internal structures for a list.

    Examples
    --------
    >>> ts.composite_nodes(5), ts.composite_nodes(3, internal=True)
    ([CompositeNode(5)], [CompositeNode('(1,1)1;')])
    """
    if whole_number(size, "the size") % 2 == 0:
        return []
    if not internal:
        return [CompositeNode(size)]
    limits.INTERNAL_SIZE.check(size)
    return [CompositeNode._of((size, tree)) for tree in trees(size, sizes=1)]
