"""What the package knows about one format."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from enum import Flag, auto
from typing import TYPE_CHECKING, Literal, NamedTuple

from treespecies.errors import InputError
from treespecies.formats.chunks import Run
from treespecies.formats.kinds import ORDERED_KINDS, Structure

if TYPE_CHECKING:
    from treespecies.formats.building import Builder
    from treespecies.formats.evidence import Evidence, Sample
    from treespecies.formats.text.lines import Head


class Holds(Flag):
    """What a format keeps, beyond the shape of one unrooted tree."""

    SIZES = auto()
    COLORS = auto()
    ROOTS = auto()
    FORESTS = auto()
    """Forests in which there are trees, and each has an edge."""
    EDGELESS = auto()
    """The empty forest, and forests with a lone node."""
    ORDER = auto()
    """The order of the branches in ordered and plane trees."""
    GROUPINGS = auto()
    """Which nodes of a mixed tree are multisets, sequences and cycles."""

    ALL_FORESTS = FORESTS | EDGELESS
    AS_NEWICK = SIZES | COLORS | ROOTS | ALL_FORESTS | ORDER
    EVERYTHING = AS_NEWICK | GROUPINGS


class Format(NamedTuple):
    name: str
    extensions: tuple[str, ...]
    """The name is an extension too, and each extension serves as a name."""
    holds: Holds
    evidence: Callable[[Sample], Evidence]
    """How clearly the start of a text shows this format, whatever other formats say."""
    read: Callable[[Head, Builder], Iterator[Structure]] | None = None
    write: Callable[[Iterator[Run]], Iterable[str]] | None = None
    colors_from: Literal["labels", "attributes"] | None = None
    """Where the reader finds colours, on request."""
    generator_note: str = ""
    """For a format that generators write, which list no tree twice: the note if that decides."""
    needs_request: bool = False
    """Whether the format reads so many texts that it is suggested only if no other shows."""
    looks_like_words: bool = False
    """If so, no line is skipped as a title, and its extension holds for any text of words."""
    needs: Holds = Holds(0)
    """What a structure must have to be written."""
    reads_too: Holds = Holds(0)
    """What it can read, though it does not write it."""

    def structures(self, head: Head, builder: Builder) -> Iterator[Structure]:
        """Read a text, if the format has what the options ask for."""
        if self.read is None:
            raise InputError(
                f"this is the format {self.name}, which is written only; "
                "write csv to read the trees back"
            )
        self.check_kind(builder)
        if any(head.data(1)):
            self._check_colors(builder)
        return self.read(head, builder)

    def check_kind(self, builder: Builder) -> None:
        holds = self.holds | self.reads_too
        if builder.kind in ORDERED_KINDS and Holds.ORDER not in holds:
            raise InputError(f"{self.name} holds no order of branches, so no {builder.kind} trees")
        if builder.kind == "mixed" and Holds.GROUPINGS not in holds:
            raise InputError(f"{self.name} holds no groupings, so no mixed trees")

    def _check_colors(self, builder: Builder) -> None:
        if self.colors_from is None and (builder.color is not None or builder.labels == "colors"):
            raise InputError(f"this was read as {self.name}, which holds no colours")
        if self.colors_from == "labels" and builder.color is not None:
            raise InputError(
                f"the nodes of {self.name} have no attribute {builder.color!r}; to take their "
                "labels as colours say --labels colors (labels='colors')"
            )
