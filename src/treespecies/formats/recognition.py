"""Choose the format of a text.

Each format says how strong its evidence is. If none has any, and the first line is prose, that
line is a title and the formats are asked about what follows. A known extension, or a mark that only
one format claims, settles the matter. Otherwise the formats with evidence compete in `contest`.
There is no last resort: a text that shows no format is refused.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import chain, islice

from treespecies.errors import InputError, MissingExtraError, ParseError, UnfitMoleculeError
from treespecies.formats import foreign
from treespecies.formats.building import Builder
from treespecies.formats.catalog import NAMES, READABLE, record_of
from treespecies.formats.contest import Attempt, winning
from treespecies.formats.evidence import (
    FITS,
    HINTED,
    LIKELY,
    MARKED,
    NONE,
    POSSIBLE,
    Evidence,
    Sample,
)
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format
from treespecies.formats.text.captions import CAPTION
from treespecies.formats.text.lines import TITLE_ROWS, Head, Line, is_data

# Words or a ruled line, with no bracket that holds a comma or another bracket.
_TITLE = re.compile(r"(?![(\[{<:])(?!.*[(\[{][^)\]}]*[,(\[{])(.*[^\W\d_]|[-=*%]+$)")
_LONGEST_TITLE = 500


def read_as(format: Format, head: Head, builder: Builder) -> Iterator[Structure]:
    """Read a text in a format that the user named."""
    foreign.refuse_signature(first := next(head.data(1), ""))
    if _is_title(first):
        head.drop_titles(len(_best_sample(format, head, builder).titles), builder.notes)
    return format.structures(head, builder)


def read_any(by_extension: Format | None, head: Head, builder: Builder) -> Iterator[Structure]:
    """Read a text in the format that it shows."""
    foreign.refuse_signature(first := next(head.data(1), ""))
    sample = next(_samples(head, builder))
    if by_extension and _is_settled(by_extension, sample):
        return by_extension.structures(head, builder)
    remark = foreign.remark_on_expression(first)
    # A SMILES may look like a formula, and so may the name of a molecule.
    if not remark or any(record_of(name).evidence(sample) >= HINTED for name in ("smiles", "sdf")):
        return _read_by_evidence(by_extension, head, builder)
    return _read_with_remark(remark, by_extension, head, builder)


def _read_with_remark(
    remark: str, by_extension: Format | None, head: Head, builder: Builder
) -> Iterator[Structure]:
    """The text starts like an expression. Newick may misread that, or give the wrong advice."""
    line, first = next(filter(is_data, head.seen))
    is_like_newick = first.lstrip().startswith("(")
    try:
        structures = _read_by_evidence(by_extension, head, builder)
        start = list(islice(structures, 1))
    except ParseError as error:
        message = f"line {line}: {remark}" if is_like_newick else f"{error}; {remark}"
        raise ParseError(message) from None
    if is_like_newick and remark == foreign.NO_INFIX:
        builder.notes.give(f"this was read as Newick, since {remark}", line)
    return chain(start, structures)


def _read_by_evidence(
    by_extension: Format | None, head: Head, builder: Builder
) -> Iterator[Structure]:
    sample, rivals = _rivals(by_extension, head, builder)
    if by_extension not in rivals and not {"smiles", "csv"} & {each.name for each in rivals}:
        builder.may_be_smiles = record_of("smiles").evidence(sample) >= HINTED
    if list(rivals.values()) == [MARKED]:
        head.drop_titles(len(sample.titles), builder.notes)
        return next(iter(rivals)).structures(head, builder)
    if not sample.first:
        return iter(())
    start = head.start()
    try:
        if not rivals:
            number, text = next(filter(is_data, start))
            raise ParseError(
                f"line {number}: {text.strip()!r:.40} holds no tree in a format that the text "
                "shows; Newick looks like (1,1)3"
            )
        head.drop_titles(len(sample.titles), builder.notes)
        winners, structures = winning(rivals, head, builder)
        if by_extension not in rivals and MARKED not in rivals.values():
            builder.guesses = winners
        return structures
    except InputError as error:
        raise type(error)(f"{error}{_ways_out(start, rivals, builder)}") from None


def _is_settled(by_extension: Format, sample: Sample) -> bool:
    """Whether the extension holds, whatever other formats say."""
    is_words = by_extension.looks_like_words and not sample.first.startswith(("(", "{", "<", ":"))
    return is_words or by_extension.evidence(sample) == MARKED


def _is_title(text: str) -> bool:
    return len(text) <= _LONGEST_TITLE and bool(_TITLE.match(text)) and not CAPTION.fullmatch(text)


def _samples(head: Head, builder: Builder, format: Format | None = None) -> Iterator[Sample]:
    """Yield the start of the text, and then the same below each line that could be a title."""
    for titles in range(TITLE_ROWS):
        sample = Sample(head, titles, wants_forests=builder.wants_forests)
        if sample.first or not titles:
            yield sample
        if not _is_title(sample.first) or (format and format.looks_like_words):
            return


def _best_sample(format: Format, head: Head, builder: Builder) -> Sample:
    """The first sample that shows a format, or else the first that fits it."""
    shown = (each for each in _samples(head, builder, format) if format.evidence(each) >= POSSIBLE)
    return next(shown, None) or max(_samples(head, builder, format), key=format.evidence)


def _rivals(
    by_extension: Format | None, head: Head, builder: Builder
) -> tuple[Sample, dict[Format, Evidence]]:
    """The formats that may read the text, and its start below the fewest titles that leave any."""
    for sample in _samples(head, builder):
        own = by_extension.evidence(sample) if by_extension else NONE
        if own < POSSIBLE:
            foreign.refuse(sample)
        claims = {format: format.evidence(sample) for format in map(record_of, NAMES)}
        marked = {format: evidence for format, evidence in claims.items() if evidence == MARKED}
        shown = {format: evidence for format, evidence in claims.items() if evidence >= POSSIBLE}
        # An extension yields only to plain signs of another format.
        if by_extension and shown and own >= (LIKELY if marked else FITS):
            return sample, {by_extension: own._replace(caveat="")}
        if shown:
            return sample, marked or shown
    if by_extension:
        return _best_sample(by_extension, head, builder), {by_extension: FITS}
    return next(_samples(head, builder)), {}


def _ways_out(start: list[Line], tried: Collection[Format], builder: Builder) -> str:
    """Name the other formats that have evidence for the start of a text, and read it."""
    readers = {format.read for format in tried}
    if None in readers:
        return ""  # The text is in a format that is only written.
    options, samples = [], list(_samples(Head(iter(start)), builder))
    for format in map(record_of, READABLE):
        if format.read in readers or (tried and format.needs_request):
            continue
        if all(format.evidence(sample) < HINTED for sample in samples):
            continue
        attempt = Attempt(format, FITS, Head(iter(start)), builder, read_as)
        offer = f"; if it is in the format {format.name}, say --from {format.name}"
        try:
            attempt.advance()
        except MissingExtraError as error:
            options.append(f"{offer}, but {error}")
            continue
        if attempt.structures and not attempt.error:
            readers.add(format.read)
            options.append(offer)
        elif isinstance(attempt.error, UnfitMoleculeError):
            options.append(f"; as molecules (--from {format.name}), {attempt.error}")
    return "".join(options)
