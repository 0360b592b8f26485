"""The figure around a plot, and its file."""

from __future__ import annotations

import io
from functools import partial
from pathlib import Path
from typing import Any

from treespecies.asep.ring import Ring
from treespecies.errors import InputError, missing_extra
from treespecies.files import PathLike, replacing

# Without dates, a redrawn file differs only if its picture does.
_METADATA = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def _file_type(path: PathLike) -> str:
    if (suffix := Path(path).suffix.lower()[1:]) not in _METADATA:
        raise InputError(f"cannot plot to {path}: the name must end in .png, .svg or .pdf")
    return suffix


def _png(figure: Any) -> bytes:
    figure.savefig(stream := io.BytesIO(), format="png")
    return stream.getvalue()


def new_axes(path: PathLike | None, x_label: str, y_label: str, title: str) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise missing_extra("matplotlib", "plot") from error
    if path is not None:
        _file_type(path)
    figure = Figure(figsize=(6, 4.2), layout="constrained")
    # Jupyter shows figures by itself only once pyplot has been used.
    figure._repr_png_ = partial(_png, figure)
    axes = figure.subplots()
    axes.set(xlabel=x_label, ylabel=y_label, title=title)
    axes.grid(alpha=0.25)
    return axes


def finish(axes: Any, path: PathLike | None) -> Any:
    if path is not None:
        file_type = _file_type(path)
        with replacing(path) as stream:
            axes.figure.savefig(stream, format=file_type, dpi=160, metadata=_METADATA[file_type])
    return axes.figure


def ring_title(ring: Ring, rates: bool = True) -> str:
    ring._require_numbers("a plot")
    if ring._is_still:
        raise InputError("nothing moves on an empty or a full ring, so there is nothing to plot")
    text = f"$L$ = {ring.sites}, $n$ = {ring.particles}"
    return f"{text}, $p$ = {float(ring.p):g}, $q$ = {float(ring.q):g}" if rates else text
