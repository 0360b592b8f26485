"""The command: arguments in, text out. Each command imports what it needs when it runs."""

import sys
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

import treespecies
from treespecies.cli.reporting import reporting

# Each command's module and function.
_COMMANDS = {
    "list": ("families", "list_family"),
    "count": ("families", "count"),
    "sample": ("families", "sample"),
    "series": ("growth", "series"),
    "growth": ("growth", "growth"),
    "info": ("trees", "info"),
    "convert": ("trees", "convert"),
    "draw": ("draw", "draw"),
    "verify": ("verify", "verify"),
    "cumulants": ("cumulants", "cumulants"),
    "deviations": ("deviations", "deviations"),
}


def _show_version(asked: bool) -> None:
    if asked:
        print(f"treespecies {treespecies.__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Unlabelled trees and forests, and current cumulants of the exclusion process.

    \b
    Examples:
      treespecies list 6 --format table
      treespecies count 20 --degrees :4 --tally diameter
      treespecies growth --degrees :4 --digits 30
      treespecies list 100 --sizes 1 --minimizing abc
      treespecies draw --size 6 -o g6.svg
      treespecies cumulants --sites 100 --particles 50 --q 1/2 --order 6

    Exit status: 0 done, 1 a check failed, 2 bad input.
    """


def application(names: Iterable[str] = tuple(_COMMANDS)) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_overview)
    for name in names:
        module, function = _COMMANDS[name]
        # A negative size is an argument with a message of its own, not an unknown option.
        settings = {"ignore_unknown_options": module in ("families", "growth")}
        command = getattr(import_module(f"{__name__}.{module}"), function)
        app.command(name, context_settings=settings)(reporting(command))
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has all the commands."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return application()


def main() -> None:
    # typer prepares every option of every command that it is given, and that takes time.
    application([name for name in sys.argv[1:2] if name in _COMMANDS] or _COMMANDS)(
        prog_name="treespecies"
    )
