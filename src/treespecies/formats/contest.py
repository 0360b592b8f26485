"""Let several formats read one text side by side, until one is left.

A format that fails drops out, and so does one with weaker evidence than another. Those that stay
must give the same structures, or the text is refused. So ``0 1 1`` is a path, as levels and as
parents alike, and the choice between the two waits for a line on which they differ.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain, islice, zip_longest

from treespecies.errors import HeldNotes, InputError, Notes, ParseError
from treespecies.formats.building import Builder
from treespecies.formats.evidence import LOOK_AHEAD, Evidence
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format
from treespecies.formats.text.lines import Head

_CHARACTERS_AHEAD = 1_000_000


class Attempt:
    """One format's reading of a text, a stretch at a time."""

    def __init__(
        self,
        format: Format,
        evidence: Evidence,
        head: Head,
        builder: Builder,
        read: Callable[[Format, Head, Builder], Iterator[Structure]] = Format.structures,
    ) -> None:
        self.format, self.evidence, self.notes = format, evidence, HeldNotes()
        self.structures: list[Structure] = []
        self.error: InputError | None = None
        # `read` is called only in `advance`, which catches what it raises.
        self.rest = chain.from_iterable(map(read, [format], [head], [builder.noting(self.notes)]))

    def advance(self) -> None:
        """Add the next stretch to `structures`, or set `error`."""
        characters = 0
        try:
            for structure in islice(self.rest, LOOK_AHEAD):
                self.structures.append(structure)
                characters += len(str(structure))
                if characters > _CHARACTERS_AHEAD:
                    break
        except InputError as error:
            # A new error has no traceback, which would keep a copy of the text alive.
            self.error = type(error)(str(error))

    def repeats(self) -> bool:
        return len(set(self.structures)) < len(self.structures)


def winning(
    rivals: dict[Format, Evidence], head: Head, builder: Builder
) -> tuple[list[str], Iterator[Structure]]:
    """Return the formats that lead after the first stretch, and the structures of the text."""
    attempts = [
        Attempt(format, evidence, copy, builder)
        for (format, evidence), copy in zip(rivals.items(), head.copies(len(rivals)))
    ]
    leaders = _leaders(attempts, builder.notes)
    structures = chain.from_iterable(_stretches(leaders, builder.notes))
    return [leader.format.name for leader in leaders], structures


def _stretches(leaders: list[Attempt], notes: Notes) -> Iterator[Iterator[Structure]]:
    while len(leaders) > 1 and leaders[0].structures:
        yield iter(leaders[0].structures)
        for attempt in leaders:
            attempt.structures = []
        leaders = _leaders(leaders, notes)
    yield chain(leaders[0].structures, leaders[0].rest)


def _leaders(attempts: list[Attempt], notes: Notes) -> list[Attempt]:
    """Read a stretch, and return the strongest attempts that got through it. They agree."""
    sound = _advanced(attempts)
    leaders = _strongest(sound)
    for other in sound:
        if other not in leaders and other.structures != leaders[0].structures:
            name = other.format.name
            notes.give(f"read as {leaders[0].format.name}; for {name} say --from {name}")
    if not _agree(leaders):
        # They may have parted on the last line of the stretch, so give them another.
        leaders = _advanced(leaders)
    if not _agree(leaders):
        leaders = [_generated(leaders, notes)]
    if leaders[0].evidence.caveat:
        notes.give(leaders[0].evidence.caveat)
    leaders[0].notes.release(notes)
    return leaders


def _advanced(attempts: list[Attempt]) -> list[Attempt]:
    """The attempts that read a further stretch. If none does, say why the strongest failed."""
    for attempt in attempts:
        attempt.advance()
    if sound := [attempt for attempt in attempts if not attempt.error]:
        return sound
    failed = _strongest(attempts)
    if failed[0].error and len({str(attempt.error) for attempt in failed}) == 1:
        raise failed[0].error
    raise ParseError("; ".join(f"as {attempt.format.name}, {attempt.error}" for attempt in failed))


def _strongest(attempts: list[Attempt]) -> list[Attempt]:
    most = max(attempt.evidence.strength for attempt in attempts)
    return [attempt for attempt in attempts if attempt.evidence.strength == most]


def _agree(attempts: list[Attempt]) -> bool:
    return all(attempt.structures == attempts[0].structures for attempt in attempts)


def _generated(attempts: list[Attempt], notes: Notes) -> Attempt:
    """Of attempts that differ, the one that alone looks like a generator's list."""
    distinct = [attempt for attempt in attempts if not attempt.repeats()]
    if len(distinct) == 1 and distinct[0].format.generator_note:
        notes.give(distinct[0].format.generator_note)
        return distinct[0]
    options = " or ".join(f"--from {attempt.format.name}" for attempt in attempts)
    columns = zip_longest(*(attempt.structures for attempt in attempts), fillvalue="no more trees")
    differing = next(column for column in columns if len(set(column)) > 1)
    readings = (f"{tree!s:.40} as {one.format.name}" for tree, one in zip(differing, attempts))
    raise ParseError(
        f"the text gives {' and '.join(readings)}: say {options} (format= in the library)"
    )
