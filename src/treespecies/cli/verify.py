"""The command verify."""

from contextlib import nullcontext
from typing import Annotated

import typer

import treespecies as ts
from treespecies.cli.reporting import progress_bar


def verify(
    size: Annotated[int, typer.Option(help="The largest size of tree.")] = 16,
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, max=256, help="Processes.")] = 1,
) -> None:
    """Check the paper's tables and identities.

    \b
    Examples:
      treespecies verify
      treespecies verify --size 22 --jobs 8
    """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    from rich import box, console, table, text

    # The progress bar has a thread, which a forked process must not inherit.
    pool = ProcessPoolExecutor(jobs, get_context("spawn")) if jobs > 1 else nullcontext()
    with pool as executor, progress_bar("Verifying") as progress:
        outcomes = ts.verify(size, executor=executor, progress=progress)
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
