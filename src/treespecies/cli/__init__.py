"""The command: arguments in, text out. Each command imports what it needs when it runs."""

from typing import Annotated

import typer

import treespecies
from treespecies.cli import cumulants, deviations, draw, families, trees, verify
from treespecies.cli.reporting import reporting

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"treespecies {treespecies.__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Trees and forests with composite nodes, and current cumulants of the exclusion process.

    \b
    Examples:
      treespecies list 6 --format table
      treespecies draw --size 6 -o g6.svg
      treespecies cumulants --sites 100 --particles 50 --q 1/2 --order 6

    Exit status: 0 done, 1 a check failed, 2 bad input.
    """


# A negative size is an argument with a message of its own, not an unknown option.
_SIZED = {"ignore_unknown_options": True}
app.command("list", context_settings=_SIZED)(reporting(families.list_family))
app.command("count", context_settings=_SIZED)(reporting(families.count))
app.command("sample", context_settings=_SIZED)(reporting(families.sample))
app.command("info")(reporting(trees.info))
app.command("convert")(reporting(trees.convert))
app.command("draw")(reporting(draw.draw))
app.command("verify")(reporting(verify.verify))
app.command("cumulants")(reporting(cumulants.cumulants))
app.command("deviations")(reporting(deviations.deviations))


def main() -> None:
    app(prog_name="treespecies")
