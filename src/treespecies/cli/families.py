"""The commands list, count and sample."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

import treespecies as ts
from treespecies import limits
from treespecies.cli.options import Format, Output
from treespecies.cli.reporting import progress_bar
from treespecies.cli.selection import Selection, one_by_one, read_sizes, selecting, statistic_names
from treespecies.errors import InputError
from treespecies.meter import metered
from treespecies.progress import Progress, in_steps

if TYPE_CHECKING:
    from treespecies.planning.query import Subject

Found = TypeVar("Found")
Row = tuple[Any, ...]

_SIZE = "The total size; for --kind forests, the r of H_r."
SizeRange = Annotated[str | None, typer.Argument(help=f"{_SIZE} A range is written 1:30.")]
Model = Annotated[
    str | None, typer.Option(help="How likely each tree is: uniform, labeled or yule.")
]


@selecting
def list_family(
    size: SizeRange = None, *, selection: Selection, format: Format = None, output: Output = "-"
) -> None:
    """List a family, by default as Newick, or as terms if its trees are mixed.

    On a terminal, a grammar gives terms and a formula gives SMILES.

    \b
    Examples:
      treespecies list 6 --format table
      treespecies list 20 --degrees :4 --part 3/8 -o part3.nwk.gz
      treespecies list 12 --leaves --kind rooted --children 0,2
      treespecies list 100 --sizes 1 --minimizing abc
      treespecies list 5 --grammar "E = x | add{E, E} | sub(E, E)"
      treespecies list --formula C5H12O --stereo --format smiles
    """
    sizes = read_sizes(str(selection.size(size)))
    limits.RANK_SIZE.check(selection.request(sizes[-1]).total_sizes[-1])
    selection.mention_traps()
    families = selection.families(sizes, to_list=True)
    ts.write(
        next(families) if len(sizes) == 1 else families,
        output,
        format or selection.format_for(output),
    )


@selecting
def count(
    size: SizeRange = None,
    *,
    selection: Selection,
    tally: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Count by a statistic; by several if repeated."),
    ] = None,
    index: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="The mean and variance of an index or a statistic."),
    ] = None,
    model: Model = None,
    mass: Annotated[bool, typer.Option("--mass", help="Sum 1/P in place of counting.")] = False,
    format: Annotated[str | None, typer.Option(help="table, csv or json.")] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", help="A file; .png, .svg or .pdf for a bar chart.")
    ] = "-",
) -> None:
    """Count a family without listing it.

    With --model, a tally gives probabilities, and a note gives the mean and the variance.

    \b
    Examples:
      treespecies count 16
      treespecies count 1:30 --degrees :4
      treespecies count --formula C10H17NO4
      treespecies count 40 --sizes 1 --tally diameter -o diameters.png
      treespecies count 60 --leaves --kind rooted --children 0,2 --tally colless --model yule
      treespecies count 200 --sizes 1 --index wiener
    """
    from treespecies.cli.counts import Report

    size = str(selection.size(size))
    sizes, names, indices = read_sizes(size), statistic_names(tally), statistic_names(index)
    size_column = ["size"] if ":" in size or "," in size else []
    if len(set(names)) < len(names):
        raise InputError("--tally names a statistic twice")
    if indices and (names or mass):
        raise InputError("--index gives means and variances, so leave out --tally and --mass")
    if model is not None and mass:
        raise InputError("--model gives probabilities and --mass gives masses: choose one")
    if model is not None and not (names or indices):
        raise InputError("--model goes with --tally or --index")
    if indices:
        report = Report([*size_column, "index"], ["mean", "variance"], format, output)
    else:
        quantity = "mass" if mass else "count" if model is None else "probability"
        report = Report(size_column + names, [quantity], format, output)
    largest = selection.request(sizes[-1])
    selection.mention_traps(names + indices)
    # All the sizes together are one request.
    with metered():
        subjects = selection.subjects(sizes)
        if indices:
            rows = _moments(subjects, indices, model or "uniform")
        elif names:
            rows = _tallies(subjects, names, mass, model)
        else:
            rows = list(zip(sizes, _masses(subjects) if mass else _counts(subjects)))
    title = selection.describe(largest) + (f", {model} model" if model else "")
    report.write([row[not size_column :] for row in rows], title)


def _counts(subjects: list["Subject"]) -> list[int]:
    from treespecies.planning.planner import count_each

    if subjects[0].is_slice:
        return [subject.cardinality for subject in subjects]
    with progress_bar("Counting") as progress:
        return count_each([subject.whole for subject in subjects], progress)


def _for_each(
    title: str, subjects: list["Subject"], find: Callable[["Subject", Progress], list[Found]]
) -> list[Found]:
    """Join the results of all the sizes. The largest is done first, since it may be refused."""
    subjects.reverse()
    with progress_bar(title) as progress:
        steps = in_steps(progress, len(subjects))
        results = list(map(find, one_by_one(subjects), steps))
    return [each for result in reversed(results) for each in result]


def _masses(subjects: list["Subject"]) -> list[Any]:
    from treespecies.planning.query import Question

    return _for_each(
        "Summing", subjects, lambda subject, advance: [subject.ask(Question.MASS, progress=advance)]
    )


def _tallies(
    subjects: list["Subject"], names: list[str], mass: bool, model: str | None
) -> list[Row]:
    from treespecies.planning import questions
    from treespecies.rules import models

    is_one_size = len(subjects) == 1

    def rows_of(subject: "Subject", advance: Progress) -> list[Row]:
        found: Mapping[Any, object] = {}
        if model is None:
            weighing = models.Model.LABELED if mass else models.Model.UNIFORM
            found = questions.tally(subject, names, weighing, advance)
        elif is_one_size or subject.ranks:
            found = questions.distribution(subject, names, model, advance)
        return [(subject.request.size, *values, number) for values, number in found.items()]

    return _for_each("Tallying", subjects, rows_of)


def _moments(subjects: list["Subject"], names: list[str], model: str) -> list[Row]:
    from treespecies.planning.questions import moments

    is_one_size = len(subjects) == 1

    def rows_of(subject: "Subject", progress: Progress) -> list[Row]:
        # Among several sizes, one without members just has no row.
        if not is_one_size and not subject.ranks:
            return []
        size, both = subject.request.size, ("mean", "variance")
        return [
            (size, name, *moments(subject, name, both, model, advance))
            for name, advance in zip(names, in_steps(progress, len(names)))
        ]

    return _for_each("Summing", subjects, rows_of)


@selecting
def sample(
    size: Annotated[int | None, typer.Argument(help=_SIZE)] = None,
    *,
    selection: Selection,
    number: Annotated[int, typer.Option("--number", "-n", help="How many to draw.")] = 1,
    seed: Annotated[int | None, typer.Option(help="Makes the draws repeatable.")] = None,
    model: Model = None,
    exact: Annotated[
        bool, typer.Option(help="--no-exact takes linear time, and rounds chances as floats do.")
    ] = True,
    format: Format = None,
    output: Output = "-",
    name_leaves: Annotated[
        bool, typer.Option("--name-leaves", help="Name the leaves t1, t2, ..., at random.")
    ] = False,
    taxa: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...|FILE",
            help="The same, with these names, or those of a file, one a line.",
        ),
    ] = None,
) -> None:
    """Draw random members of a family, by default exactly uniform ones.

    \b
    Examples:
      treespecies sample 200 -n 10 --seed 1
      treespecies sample 100 --degrees :4 --where diameter=30
      treespecies sample 1000000 --sizes 1 --no-exact
      treespecies sample 20 --leaves --kind rooted --children 0,2 --model yule --name-leaves
    """
    from treespecies.families.access import family_for
    from treespecies.families.family import random_source
    from treespecies.formats.taxa import read_taxa

    names = name_leaves if taxa is None else read_taxa(taxa)
    # The names are dealt out after the draws, so they leave the shapes of a seed as they are.
    random = random_source(seed)
    [family] = map(family_for, selection.subjects([selection.size(size)]))
    selection.mention_traps()
    with progress_bar("Sampling") as progress:
        drawn = family.sample(
            number, random, exact=exact, model=model or "uniform", progress=progress
        )
    format = format or (None if names else selection.format_for(output))
    ts.write(drawn, output, format, leaf_names=names, seed=random if names else None)
