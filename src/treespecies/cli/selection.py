"""The options that describe a family, which list, count, sample, draw and verify share."""

import inspect
import os
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

import typer

from treespecies import limits
from treespecies.cli.options import Kind
from treespecies.cli.reporting import progress_bar
from treespecies.errors import InputError
from treespecies.meter import metered
from treespecies.progress import between, in_steps

if TYPE_CHECKING:
    from treespecies.families.family import Family
    from treespecies.planning.query import Subject, Whole
    from treespecies.rules.local import LocalRule
    from treespecies.rules.request import Request

Size = TypeVar("Size", str, int)

_SET = "such as :4 or 0,1,3:"
_OF_NODES = ("--sizes", "--degrees", "--children", "--colors", "--ordered", "--asymmetric")


class Selection(NamedTuple):
    kind: Annotated[Kind | None, typer.Option(help="By default trees; rooted for a grammar")] = None
    sizes: Annotated[
        str | None,
        typer.Option(
            help="Node sizes: odd, any, 1, or a set as 1,3. "
            "By default odd, but 1 beside any option of a species, such as --degrees."
        ),
    ] = None
    degrees: Annotated[str | None, typer.Option(help=f"Allowed degrees, {_SET}")] = None
    children: Annotated[
        str | None, typer.Option(help="Allowed numbers of children, for --kind rooted.")
    ] = None
    colors: Annotated[
        str | None, typer.Option(help='A number, names as "f g", or with degrees as "C=:4 O=:2".')
    ] = None
    ordered: Annotated[
        bool, typer.Option("--ordered", help="Plane trees, or with --kind rooted ordered trees.")
    ] = False
    asymmetric: Annotated[
        bool, typer.Option("--asymmetric", help="Only those without a symmetry.")
    ] = False
    grammar: Annotated[
        str | None,
        typer.Option(metavar="TEXT|FILE", help='The species, as in "T = leaf | fork{T, T}".'),
    ] = None
    formula: Annotated[
        str | None,
        typer.Option(help="In the place of a size: the acyclic isomers of a formula, as C6H12O6."),
    ] = None
    stereo: Annotated[
        bool, typer.Option("--stereo", help="With --formula, hold each stereoisomer.")
    ] = False
    valences: Annotated[
        list[str] | None, typer.Option(help='With --formula, other valences, as "S=6 P=5".')
    ] = None
    leaves: Annotated[bool, typer.Option("--leaves", help="The size is the number of leaves.")] = (
        False
    )
    where: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUES", help="Select by a statistic, as in diameter=5:6."),
    ] = None
    minimizing: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Keep those with its least value, as in abc."),
    ] = None
    maximizing: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Keep those with its greatest value.")
    ] = None
    part: Annotated[
        str | None, typer.Option(metavar="I/N", help="Part I of N equal parts, from 0.")
    ] = None

    @property
    def given(self) -> list[str]:
        """The options that were typed."""
        return [f"--{name}" for name, value in self._asdict().items() if value or value == ""]

    def mention_traps(self, measures: Sequence[str] = ()) -> None:
        """Note what is likely a mistake, and what a family leaves out that people expect in it.

        People who type `count 10` expect the 106 ordinary trees, above all with an index.
        """
        if self.formula is not None:
            self._mention_traps_of_formula(self.formula)
            return
        if self.degrees or self.children or self.colors or self.grammar:
            self._rule.mention_likely_mistakes()
        if self._node_sizes != "odd" or self.sizes is not None:
            return
        names = [*measures, *(name for _, name in self._goals)]
        names += [statistic_name(text.partition("=")[0]) for text in self.where or ()]
        if sys.stderr.isatty() or any(map(_is_index, names)):
            print(
                "note: these are the paper's trees, whose nodes have odd sizes; --sizes 1 gives "
                "ordinary trees",
                file=sys.stderr,
            )

    def _mention_traps_of_formula(self, formula: str) -> None:
        from treespecies.chemistry.families import allows_rings
        from treespecies.chemistry.formulas import mention_smiles

        mention_smiles(formula)
        if sys.stderr.isatty() and allows_rings(formula, _read_valences(self.valences)):
            print("note: isomers with rings are left out", file=sys.stderr)

    def format_for(self, output: str) -> str | None:
        """People read terms and SMILES more easily than Newick. Programs keep the usual default."""
        if output != "-" or not sys.stdout.isatty():
            return None
        return "term" if self.grammar else "smiles" if self.formula else None

    @property
    def _node_sizes(self) -> str:
        if self.sizes is not None:
            return self.sizes
        has_rule = (self.degrees, self.children, self.colors) != (None, None, None)
        return "1" if has_rule or self.ordered or self.asymmetric or self.grammar else "odd"

    @property
    def _rule(self) -> "LocalRule":
        from treespecies.rules.local import LocalRule

        if self.grammar is not None:
            for option in filter(_OF_NODES.__contains__, self.given):
                raise InputError(f"--grammar describes the whole species, so leave out {option}")
            return LocalRule.of_grammar(self.grammar)
        limits_on_nodes = self._node_sizes, self.degrees, self.children, self.colors
        return LocalRule.of(*limits_on_nodes, self.ordered, self.asymmetric)

    def _of_species(self, size: int) -> "Request":
        from treespecies.counting.finiteness import finite_request
        from treespecies.rules.kinds import read_kind

        if self.stereo or self.valences:
            raise InputError("--stereo and --valences go with --formula")
        rule = self._rule
        kind = read_kind(self.kind or (Kind.ROOTED if rule.grammar else Kind.TREES))
        return finite_request(kind, size, rule, self.leaves)

    def _of_formula(self) -> "Request":
        from treespecies.chemistry.families import request_for

        others = self._replace(kind=None if self.kind is Kind.TREES else self.kind).given
        for option in filter((*_OF_NODES, "--grammar", "--kind", "--leaves").__contains__, others):
            raise InputError(f"--formula describes the whole family, so leave out {option}")
        return request_for(self.formula or "", self.stereo, _read_valences(self.valences))

    def size(self, given: Size | None) -> Size | int:
        """The size that was typed, or that of the formula."""
        if (given is None) == (self.formula is None):
            raise InputError("give either a size or --formula, whose atoms settle the size")
        return self._of_formula().size if given is None else given

    def request(self, size: int) -> "Request":
        """The family of a size, before --minimizing, --maximizing and --part."""
        request = self._of_species(size) if self.formula is None else self._of_formula()
        kind, rule = request.kind, request.rule
        for text in self.where or ():
            from treespecies.rules.conditions import Condition

            name, equals, values = text.partition("=")
            if not equals or name.rstrip().endswith(("<", ">", "!")):
                raise InputError(
                    f"--where must look like diameter=5:6, leaves=:4 or leaves=5:; not {text!r:.40}"
                )
            request = request.where(Condition.of(statistic_name(name), values, kind, rule))
        return request

    def describe(self, request: "Request") -> str:
        """The call that makes a family of this selection, as a title."""
        return f"{request}{''.join(f'.{goal}({name!r})' for goal, name in self._goals)}"

    @property
    def _goals(self) -> list[tuple[str, str]]:
        """Each method that keeps the best, with its statistic. A later one breaks ties."""
        if self.minimizing and self.maximizing:
            raise InputError("give --minimizing or --maximizing, not both")
        goal = "minimizing" if self.minimizing else "maximizing"
        return [(goal, name) for name in statistic_names(self.minimizing or self.maximizing)]

    def wholes(self, sizes: list[int]) -> list["Whole"]:
        """The family of each size, before --part."""
        from treespecies.planning.planner import whole_family

        wholes = [whole_family(self.request(size)) for size in sizes]
        if self.formula is not None:
            self._mention_lack_of_isomers(self.formula, wholes[0])
        return self._best_of(wholes) if self._goals else wholes

    def _mention_lack_of_isomers(self, formula: str, whole: "Whole") -> None:
        from treespecies.chemistry.families import lack_of_isomers

        with progress_bar("Counting") as progress:
            is_empty = not whole.count(progress)
        if is_empty and (reason := lack_of_isomers(formula, _read_valences(self.valences))):
            print(f"note: {reason}", file=sys.stderr)

    def _best_of(self, wholes: list["Whole"]) -> list["Whole"]:
        from treespecies.planning import questions
        from treespecies.planning.query import Question, Subject
        from treespecies.rules.request import Goal

        best = []
        with metered(), progress_bar("Searching") as progress:
            steps = in_steps(progress, len(wholes) * len(self._goals))
            # The largest first, since it may be refused.
            for whole in wholes[::-1]:
                subject = Subject(whole.fresh())
                for (goal, name), advance in zip(self._goals, steps):
                    # Among several sizes, one without members just has no best ones.
                    if len(wholes) == 1 or subject.ranks:
                        subject = questions.best(
                            Question.BEST_MEMBERS, subject, name, Goal(goal), advance
                        )
                best.append(subject.whole)
        return best[::-1]

    def subjects(self, sizes: list[int]) -> list["Subject"]:
        """One for each size. A part is cut from all of them, laid end to end."""
        from treespecies.planning.query import Subject

        wholes = self.wholes(sizes)
        if self.part is None:
            return list(map(Subject, wholes))
        if not (match := re.fullmatch(r"\s*([0-9]{1,600})\s*/\s*([0-9]{1,600})\s*", self.part)):
            raise InputError(
                f"--part must look like 3/8, for part 3 of 8 from 0; not {self.part!r:.40}"
            )
        return list(_part(wholes, int(match[1]), int(match[2])))

    def families(self, sizes: list[int], to_list: bool = False) -> Iterator["Family[Any]"]:
        """Each is counted with a progress bar, and its order is made too if it is `to_list`."""
        from treespecies.families.access import family_for

        def prepared(subject: "Subject") -> "Family[Any]":
            with metered(), progress_bar("Preparing") as progress:
                if subject.whole.count(between(progress, 0, 0.5)) and to_list:
                    subject.whole.order(between(progress, 0.5, 1))
            return family_for(subject)

        return map(prepared, one_by_one(self.subjects(sizes)))


def _read_valences(given: list[str] | None) -> dict[str, int]:
    from treespecies.rules.local import written_pairs

    pairs = written_pairs(text := " ".join(given or ()))
    if len(dict(pairs)) < len(pairs):
        raise InputError("--valences names an element twice, but all its atoms have one valence")
    if not all(value and re.fullmatch(r"[0-9]{1,9}", value) for _, value in pairs):
        raise InputError(f'--valences must look like S=6 or "S=6 P=5"; not {text!r:.40}')
    return {element: int(value or 0) for element, value in pairs}


def _grammar_text(given: str | None) -> str | None:
    """Take a grammar as it is typed, or read its file. A pipe can be read only once."""
    if given is None or (re.search("=|->|→", given) and not os.path.exists(given)):
        return given
    if not os.path.exists(given):
        raise InputError(
            "--grammar takes a file, or rules such as 'T = leaf | fork{T, T}'; there is no file "
            f"{given!r:.60}"
        )
    from treespecies.formats.building import placed
    from treespecies.formats.text.lines import numbered_lines
    from treespecies.rules.local import LocalRule

    with placed(given), open(given, "rb") as file:
        lines = (text for _, text in numbered_lines(file))
        text: str = LocalRule.of_grammar("\n".join(lines)).arguments["grammar"]
    return text


def one_by_one(subjects: list["Subject"]) -> Iterator["Subject"]:
    """Empty a list from its start, so that the tables of each family can go once it is done."""
    subjects.reverse()
    while subjects:
        yield subjects.pop()


def _is_index(name: str) -> bool:
    from treespecies.rules.measures import is_index

    return is_index(name)


def _part(wholes: list["Whole"], index: int, parts: int) -> Iterator["Subject"]:
    from treespecies.planning.planner import count_each
    from treespecies.planning.query import Subject, part_bounds

    wholes[-1].check_rankable()
    with progress_bar("Counting") as progress:
        counts = count_each(wholes, progress)
    start, stop = part_bounds(index, parts, sum(counts))
    for whole, count in zip(wholes, counts):
        yield Subject(whole, range(count)[max(start, 0) : max(stop, 0)])
        start, stop = start - count, stop - count


def statistic_names(given: list[str] | None) -> list[str]:
    """Names come one to an option or with commas, and with - or _."""
    words = ",".join(given or ()).split(",") if given else []
    return list(map(statistic_name, words))


def statistic_name(word: str) -> str:
    return word.strip().lower().replace("-", "_").replace("colour", "color")


def read_sizes(text: str) -> list[int]:
    """One size, or a set of them such as 1:30."""
    try:
        return [int(text)]
    except ValueError:
        pass
    from treespecies.rules.numbers import NumberSet

    sizes = NumberSet.of(text, "the sizes")
    if sizes.is_open:
        raise InputError(f"the range of sizes needs an end, as in 1:30; not {text!r:.40}")
    limits.COUNT_SIZE.check(sizes.most)
    return list(sizes)


def _effort(
    effort: Annotated[
        float,
        typer.Option(metavar="FACTOR", help="Multiply the limits on work and memory, as by 20."),
    ] = 1,
) -> None:
    """Only the parameter is used, as the last of every command that takes a family."""


def selecting(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options in place of its parameter `selection`, and --effort."""
    shared = inspect.signature(Selection).parameters

    @wraps(command)
    def run(**arguments: Any) -> None:
        arguments["grammar"] = _grammar_text(arguments["grammar"])
        with limits.effort(arguments.pop("effort")):
            command(selection=Selection(*map(arguments.pop, shared)), **arguments)

    own = {**inspect.signature(command).parameters, **inspect.signature(_effort).parameters}
    parameters = [
        each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for name, parameter in own.items()
        for each in (shared.values() if name == "selection" else [parameter])
    ]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
