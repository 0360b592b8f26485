"""matplotlib figures. They need the `plot` extra, and leave pyplot's state alone."""

from __future__ import annotations

import io
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from treespecies.errors import InputError, missing_extra
from treespecies.files import PathLike, replacing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Without dates, a redrawn file differs only if its picture does.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def _file_type(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()[1:]) not in _METADATA:
        raise InputError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    return suffix


def check_plot(path: PathLike | None) -> None:
    """Raise now, before any long work, if the plot could not be made."""
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise missing_extra("matplotlib", "plot") from error
    if path is not None:
        _file_type(path)


def _png(figure: Figure) -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png")
    return stream.getvalue()


def new_axes(path: PathLike | None, x_label: str, y_label: str, title: str) -> Axes:
    check_plot(path)
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 4.2), layout="constrained")
    # Jupyter shows figures by itself only once pyplot has been used.
    figure._repr_png_ = partial(_png, figure)
    axes = figure.subplots()
    axes.set(xlabel=x_label, ylabel=y_label, title=title)
    axes.grid(alpha=0.25)
    return axes


def finish(axes: Axes, path: PathLike | None) -> Figure:
    if path is not None:
        file_type = _file_type(path)
        with replacing(path) as stream:
            axes.figure.savefig(stream, format=file_type, dpi=160, metadata=_METADATA[file_type])
    return axes.figure
