"""The command verify."""

import sys
from contextlib import nullcontext
from typing import Annotated, Any

import typer

import treespecies as ts
from treespecies.cli.reporting import progress_bar
from treespecies.cli.selection import Selection, selecting
from treespecies.numerals import whole_number

_DEFAULT_SIZE, _DEFAULT_MEMBERS = 16, 50_000
# ProcessPoolExecutor refuses more on Windows.
_MOST_ON_WINDOWS = 61


def _families(selection: Selection, size: int | None) -> "list[ts.Family[Any]]":
    """Those of every size up to the given one, or as far as a few seconds reach."""
    if selection.formula is not None:
        return list(selection.families([selection.size(size)]))
    if size is not None:
        selection.request(whole_number(size, "the size", 1))
        return list(selection.families(list(range(1, size + 1))))
    families: list[ts.Family[Any]] = []
    for family in selection.families(list(range(1, _DEFAULT_SIZE + 1))):
        if families and family.cardinality > _DEFAULT_MEMBERS:
            break
        families.append(family)
    return families


@selecting
def verify(
    *,
    size: Annotated[
        int | None,
        typer.Option(help="The largest size: by default 16, or less in a large species."),
    ] = None,
    selection: Selection,
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, max=256, help="Processes.")] = 1,
) -> None:
    """Check the paper's tables and identities or, given its options, a family.

    \b
    Examples:
      treespecies verify
      treespecies verify --size 22 --jobs 8
      treespecies verify --size 14 --degrees :4
    """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from rich import box, console, table, text

    families = _families(selection, size) if selection.given else None
    jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
    # The progress bar has a thread, which a forked process must not inherit.
    pool = ProcessPoolExecutor(jobs, get_context("spawn")) if jobs > 1 else nullcontext()
    with pool as executor, progress_bar("Verifying") as progress:
        outcomes = ts.verify(
            _DEFAULT_SIZE if size is None else size,
            executor=executor,
            progress=progress,
            families=families,
        )
    report = table.Table("Check", "Scope", "Result", box=box.SIMPLE_HEAD, show_edge=False)
    for outcome in outcomes:
        verdict = text.Text("ok", "green") if outcome.passed else text.Text("FAILED", "bold red")
        report.add_row(text.Text(outcome.name), text.Text(outcome.scope), verdict)
    console.Console().print(report)
    failures = [outcome for outcome in outcomes if not outcome.passed]
    for failure in failures:
        print(f"{failure.name}: {failure.detail}")
    print(f"{len(outcomes) - len(failures)} of {len(outcomes)} checks passed.")
    if failures:
        raise typer.Exit(1)
