"""The commands list, count and sample."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

import treespecies as ts
from treespecies.cli.options import Format, Output
from treespecies.cli.reporting import progress_bar
from treespecies.cli.selection import Selection, read_sizes, selecting, statistic_names
from treespecies.errors import InputError

_SIZE = "The total size; for --kind forests, the r of H_r."
SizeRange = Annotated[str, typer.Argument(help=f"{_SIZE} A range is written 1:30.")]


@selecting
def list_family(
    size: SizeRange, selection: Selection, format: Format = None, output: Output = "-"
) -> None:
    """List a family, as Newick by default.

    \b
    Examples:
      treespecies list 6 --format table
      treespecies list 20 --degrees :4 --part 3/8 -o part3.nwk.gz
      treespecies list 12 --leaves --kind rooted --children 0,2
    """
    from treespecies.families.engine import Engine

    sizes = read_sizes(size)
    Engine(selection.request(sizes[-1])).check_rankable()
    selection.mention_default()
    families = selection.families(sizes)
    ts.write(next(families) if len(sizes) == 1 else families, output, format)


@selecting
def count(
    size: SizeRange,
    selection: Selection,
    tally: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Count by a statistic; by several if repeated."),
    ] = None,
    mass: Annotated[bool, typer.Option("--mass", help="Sum 1/P in place of counting.")] = False,
    format: Annotated[str | None, typer.Option(help="table, csv or json.")] = None,
    output: Annotated[
        str, typer.Option("--output", "-o", help="A file; .png, .svg or .pdf for a bar chart.")
    ] = "-",
) -> None:
    """Count a family without listing it.

    \b
    Examples:
      treespecies count 16
      treespecies count 1:30 --degrees :4
      treespecies count 40 --sizes 1 --tally diameter -o diameters.png
    """
    from treespecies.cli.counts import Report

    sizes, names = read_sizes(size), statistic_names(tally)
    by_size = ":" in size or "," in size
    if len(set(names)) < len(names):
        raise InputError("--tally names a statistic twice")
    report = Report(["size"] * by_size + names, "mass" if mass else "count", format, output)
    largest = selection.request(sizes[-1])
    selection.mention_default()
    rows = _tallies(selection, sizes, names, mass) if names else _totals(selection, sizes, mass)
    report.write([row[not by_size :] for row in rows], largest)


def _totals(selection: Selection, sizes: list[int], mass: bool) -> Iterator[tuple[Any, ...]]:
    # A Family would import networkx, which takes longer than most counts.
    from treespecies.families.engine import Engine, cardinalities

    if selection.part is not None:
        return zip(sizes, (f.mass if mass else f.cardinality for f in selection.families(sizes)))
    requests = [selection.request(size) for size in sizes]
    if mass:
        # The largest first, since it may be refused.
        return zip(sizes, [Engine(request).mass for request in requests[::-1]][::-1])
    return zip(sizes, cardinalities(requests))


def _tallies(
    selection: Selection, sizes: list[int], names: list[str], mass: bool
) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    families = selection.families(sizes)
    with progress_bar("Tallying") as progress:
        for done, (size, family) in enumerate(zip(sizes, families)):

            def advance(share: float, done: int = done) -> None:
                progress((done + share) / len(sizes))

            for key, number in family.tally(*names, mass=mass, progress=advance).items():
                rows.append((size, *(key if len(names) > 1 else [key]), number))
    return rows


@selecting
def sample(
    size: Annotated[int, typer.Argument(help=_SIZE)],
    selection: Selection,
    number: Annotated[int, typer.Option("--number", "-n", help="How many to draw.")] = 1,
    seed: Annotated[int | None, typer.Option(help="Makes the draws repeatable.")] = None,
    format: Format = None,
    output: Output = "-",
) -> None:
    """Draw exactly uniform members of a family.

    \b
    Examples:
      treespecies sample 200 -n 10 --seed 1
      treespecies sample 100 --degrees :4 --where diameter=30
    """
    [family] = selection.families([size])
    selection.mention_default()
    ts.write(family.sample(number, seed), output, format)
