"""The commands series and growth."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Annotated

import typer

from treespecies.cli.options import Kind
from treespecies.cli.selection import Selection, selecting, statistic_names
from treespecies.errors import InputError
from treespecies.numerals import full_text

if TYPE_CHECKING:
    import sympy

# These options pick from the family of one size, and say nothing of a species.
_OF_ONE_FAMILY = ("where", "minimizing", "maximizing", "part", "formula", "stereo", "valences")


def _of_species(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the shared options that describe a species."""
    with_all = selecting(command)

    @wraps(with_all)
    def run(**arguments: object) -> None:
        with_all(**arguments, **dict.fromkeys(_OF_ONE_FAMILY))

    parameters = inspect.signature(with_all).parameters.values()
    kept = [parameter for parameter in parameters if parameter.name not in _OF_ONE_FAMILY]
    run.__signature__ = inspect.Signature(kept)  # type: ignore[attr-defined]
    return run


@_of_species
def series(
    order: Annotated[
        int | None, typer.Argument(help="The first power of x that is left out.")
    ] = None,
    *,
    selection: Selection,
    by: Annotated[
        str | None, typer.Option(metavar="NAME", help="Mark a statistic with the variable y.")
    ] = None,
    equations: Annotated[
        bool,
        typer.Option(
            "--equations", help="The equations of branches B, rooted trees R and trees T instead."
        ),
    ] = False,
) -> None:
    """Write the generating function of a species, as sympy reads it.

    \b
    Examples:
      treespecies series 10 --sizes 1
      treespecies series 7 --degrees :4 --kind rooted --by leaves
      treespecies series --equations --degrees 1,3
    """
    if equations == (order is not None) or (equations and by):
        raise InputError("give an order, as in `series 10`, or else --equations without --by")
    if order is None:
        from treespecies.analytic.equations import species_equations

        rule = selection._replace(kind=Kind.ROOTED).request(0).rule
        lines = [f"{each.lhs} = {each.rhs}" for each in species_equations(rule, selection.leaves)]
    else:
        from treespecies.planning.series import species_series

        request = selection.request(0)
        names = [None] if by is None else statistic_names([by])
        if len(names) > 1:
            raise InputError("--by takes one statistic; `count --tally` takes several")
        lines = [
            _text(species_series(request.rule, order, request.kind, request.by_leaves, *names))
        ]
    selection.mention_traps()
    print(*lines, sep="\n")


def _text(expression: "sympy.Expr") -> str:
    """As str(), but without Python's limit on the digits of an integer."""
    from sympy.printing.str import StrPrinter

    class Printer(StrPrinter):  # type: ignore[misc]
        def _print_Integer(self, integer: "sympy.Integer") -> str:
            return full_text(int(integer))

    return str(Printer().doprint(expression))


@_of_species
def growth(
    selection: Selection,
    digits: Annotated[int, typer.Option(help="The number of significant digits.")] = 15,
    estimate: Annotated[
        int | None, typer.Option(metavar="SIZE", help="Also give the law's value at a size.")
    ] = None,
) -> None:
    """Give the law count(n) ~ constant * growth**n * n**exponent of a species.

    \b
    Examples:
      treespecies growth --degrees :4 --digits 30
      treespecies growth --kind rooted --children 0,2 --leaves --estimate 1000000
    """
    from treespecies.analytic.law import growth_law

    request = selection.request(0)
    law = growth_law(request.rule, request.kind, request.by_leaves, digits)
    rows: list[tuple[str, object]] = [("growth", law.growth)]
    for residue, constant in law.constants.items():
        condition = f" for n % {law.period} == {residue}" if law.period > 1 else ""
        rows.append(("constant", f"{constant!s}{condition}"))
    rows += [("exponent", law.exponent), ("period", law.period)]
    if estimate is not None:
        rows.append(("estimate", law.estimate(estimate)))
    selection.mention_traps()
    for name, value in rows:
        print(f"{name:10}{value!s}")
