"""A Newick parser that streams, does not recurse, and tells sizes from the names of a phylogeny."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from treespecies import limits
from treespecies.errors import InputError, InputNote, ParseError
from treespecies.structures.colors import COLOR_NAME
from treespecies.structures.sizes import read_size
from treespecies.structures.skeleton import Skeleton

_TOKEN = re.compile(
    r"""[(),;:\]]
      | \[&[A-Za-z0-9_]+\]                               # a colour, if it follows a size
      | '(?:[^']|'')*+' | "[^"]*+"                       # a quoted label
      | \[ | ['"]                                        # a comment; a quote that is not closed
      | [^\s(),;:\[\]'"][^(),;:\[\]\r\n]*+               # a bare label, with any spaces after it
    """,
    re.VERBOSE,
)
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_BRACKET = re.compile(r"[\[\]]")
_LABEL_OPTIONS = "--labels sizes or --labels ignore (labels= in the library)"


class _Token(NamedTuple):
    text: str
    line: int
    column: int

    def error(self, cause: str) -> ParseError:
        return ParseError(f"line {self.line}, column {self.column}: {cause}")


@dataclass
class _Draft:
    """A tree as written, before its labels have a meaning."""

    parents: list[int] = field(default_factory=lambda: [-1])
    labels: dict[int, _Token] = field(default_factory=dict)
    colors: dict[int, str] = field(default_factory=dict)
    has_lengths: bool = False
    late_label: _Token | None = None
    """The label of the root, if it starts a line."""


def check_labels_option(labels: str | None) -> None:
    if labels not in (None, "sizes", "colors", "ignore"):
        raise InputError(f"labels must be 'sizes', 'colors' or 'ignore', not {labels!r}")


class NewickReader:
    """Reads the trees of one source, and notes at most once that it dropped something."""

    def __init__(self, labels: str | None = None) -> None:
        check_labels_option(labels)
        self._labels = labels
        self._noted = False

    def read_text(self, text: str) -> list[Skeleton]:
        if not isinstance(text, str):
            raise TypeError(f"expected Newick text, not {type(text).__name__}")
        return list(self.read(enumerate(text.removeprefix("\ufeff").splitlines(), 1)))

    def read(self, lines: Iterable[tuple[int, str]]) -> Iterator[Skeleton]:
        """Yield the trees of numbered lines."""
        for draft in _drafts(_tokens(lines)):
            yield self._skeleton(draft)

    def _skeleton(self, draft: _Draft) -> Skeleton:
        nodes = range(len(draft.parents))
        if len(draft.colors) == len(nodes) and self._labels != "ignore":
            return Skeleton(self._sizes(draft), draft.parents, [draft.colors[n] for n in nodes])
        if self._labels == "colors":
            if draft.has_lengths:
                self._note("branch lengths were dropped")
            return Skeleton([1] * len(nodes), draft.parents, [_color(draft, n) for n in nodes])
        if draft.colors and self._labels != "ignore":
            self._note("only some nodes have a colour such as [&C], so those were dropped")
        return Skeleton(self._sizes(draft), draft.parents)

    def _sizes(self, draft: _Draft) -> list[int]:
        sizes = [1] * len(draft.parents)
        if self._labels == "ignore":
            return sizes
        if self._labels is None:
            if _names_every_leaf(draft) or (draft.has_lengths and not draft.labels):
                self._note(
                    "read the shape alone, with all sizes 1: labels and lengths were dropped"
                )
                return sizes
            if draft.has_lengths:
                raise next(iter(draft.labels.values())).error(
                    f"numbers beside branch lengths may be names or sizes; say {_LABEL_OPTIONS}"
                )
        for node, label in draft.labels.items():
            if label.text != "1":
                if (size := read_size(label.text)) is None:
                    raise label.error(
                        f"the label {label.text!r:.40} is not a size, which is a positive whole "
                        "number; to read the shape alone say --labels ignore (labels='ignore')"
                    )
                sizes[node] = size
        if draft.has_lengths:
            self._note("branch lengths were dropped")
        return sizes

    def _note(self, message: str) -> None:
        if not self._noted:
            self._noted = True
            warnings.warn(message, InputNote, stacklevel=7)


def _color(draft: _Draft, node: int) -> str:
    if (label := draft.labels.get(node)) is None:
        raise ParseError(f"node {node + 1} from the left has no label to give its colour")
    if not COLOR_NAME.fullmatch(label.text):
        raise label.error(
            f"{label.text!r:.40} is not a colour, which is a name of ASCII letters, digits and _"
        )
    return label.text


def _is_name(label: _Token) -> bool:
    return any(map(str.isalpha, label.text)) and not _NUMBER.fullmatch(label.text)


def _names_every_leaf(draft: _Draft) -> bool:
    inner = set(draft.parents)
    return all(
        node in inner or (node in draft.labels and _is_name(draft.labels[node]))
        for node in range(len(draft.parents) - 1, -1, -1)
    )


def _tokens(lines: Iterable[tuple[int, str]]) -> Iterator[_Token]:
    comment_depth, comment = 0, _Token("", 0, 0)
    for number, line in lines:
        if not comment_depth and line.lstrip().startswith("#"):
            continue
        if len(line) > limits.NODES.most:
            limits.NODES.check(max(t.count(",") + t.count("(") + 1 for t in line.split(";")))
        position = 0
        while match := (_BRACKET if comment_depth else _TOKEN).search(line, position):
            position = match.end()
            token = _Token(match[0].rstrip(), number, match.start() + 1)
            if token.text == "[":
                comment = comment if comment_depth else token
                comment_depth += 1
            elif comment_depth:
                comment_depth -= 1
            elif token.text in ("'", '"', "]"):
                raise token.error(f"this {token.text} has no partner")
            else:
                yield token
    if comment_depth:
        raise comment.error("this comment is not closed with ]")


def _drafts(tokens: Iterator[_Token]) -> Iterator[_Draft]:
    # A node is written in four stages: its branches, its label, a colon, its length.
    fresh, closed, labelled, colon, measured = range(5)
    draft, node, stage = _Draft(), 0, fresh
    token = last = None
    for token in tokens:
        text = token.text
        if text.startswith("[&"):
            if stage == labelled and node in draft.labels and read_size(draft.labels[node].text):
                draft.colors.setdefault(node, text[2:-1])
            continue
        if not node and last and token.line > last.line and stage != colon:
            # One tree a line needs no semicolons, unless a line could also be a label.
            if text == "(" or (stage > closed and text not in ",):;"):
                if draft.late_label:
                    raise draft.late_label.error("a label or a tree? End each tree with ';'")
                yield _finished(draft, last)
                draft, stage, last = _Draft(), fresh, None
            elif stage == closed and text not in ",):;":
                draft.late_label = token
        if stage == colon:
            if not _NUMBER.fullmatch(text):
                raise token.error(f"expected a branch length after ':', not {text!r:.40}")
            stage, draft.has_lengths = measured, True
        elif text == ";":
            if node:
                raise token.error("the tree ends before every '(' is closed")
            if last is None:
                raise token.error("there is no tree before this ';'; a single node is '1;'")
            yield draft
            draft, stage, last = _Draft(), fresh, None
            continue
        elif text == "," or (text == "(" and stage == fresh):
            parent = node if text == "(" else draft.parents[node]
            if parent < 0:
                raise token.error("this ',' stands outside all parentheses")
            node, stage = len(draft.parents), fresh
            draft.parents.append(parent)
            if node >= limits.NODES.most:
                limits.NODES.check(node + 1)
        elif text == ")":
            if not node:
                raise token.error("this ')' closes no '('")
            node, stage = draft.parents[node], closed
        elif text == ":" and stage < colon:
            stage = colon
        elif text not in "(:" and stage < labelled:
            if text[0] in "'\"":
                token = token._replace(text=text[1:-1])
            if token.text:
                draft.labels[node] = token
            stage = labelled
        else:
            raise token.error(f"expected ',', ')' or ';' before {text!r:.40}")
        last = token
    if last:
        if node or stage == colon:
            missing = "a branch length" if stage == colon else "')'"
            raise last.error(f"the text ends here, and {missing} is missing")
        yield _finished(draft, last)


def _finished(draft: _Draft, last: _Token) -> _Draft:
    """Accept a tree without its semicolon, unless it is just a word."""
    if len(draft.parents) == 1 and _is_name(last):
        raise last.error(f"{last.text!r:.40} is not Newick, which looks like (1,1)3;")
    return draft
