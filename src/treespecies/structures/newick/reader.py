"""What a tree in Newick means: sizes, colours, the shape of a phylogeny, or no tree at all."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Literal, TypeAlias

from treespecies.errors import InputError, Notes, ParseError
from treespecies.structures.canonical.skeleton import Skeleton
from treespecies.structures.labels.colors import COLOR_NAME
from treespecies.structures.labels.sizes import read_size
from treespecies.structures.newick.plain import plain_skeleton
from treespecies.structures.newick.syntax import COMMAS_WANTED, Draft, Parser, is_name
from treespecies.structures.newick.tokens import Token

Labels: TypeAlias = Literal["sizes", "colors", "ignore"]
_Lines: TypeAlias = Iterable[tuple[int, str]]
# A tree, after the number of the row that holds it. None is a row with the empty forest.
_Placed: TypeAlias = tuple[int, Draft | Skeleton | None]

_LABEL_OPTIONS = "--labels sizes or --labels ignore (labels= in the library)"
_NUMBER_COLUMN = re.compile(r";\t[0-9]+\s*$")
# "Total: 2" would otherwise be a lone node with a branch length.
_PROSE_AND_NUMBER = re.compile(r"(?![0-9])\w++(?:(?: \w++)++ ?:|\s*+:\s)\s*+[0-9.]++")
_INNER_LABEL = re.compile(r"\)[0-9]")
_TWO_COUNTS = re.compile(r"[0-9]+\s+[0-9]+")


class NewickReader:
    """Reads the trees of one source, and notes once each kind of thing that it dropped."""

    def __init__(self, labels: str | None = None, notes: Notes | None = None) -> None:
        if labels not in (None, "sizes", "colors", "ignore"):
            raise InputError(f"labels must be 'sizes', 'colors' or 'ignore', not {labels!r}")
        self._labels = labels
        self._notes = notes or Notes()
        self._may_be_taxa = labels is None

    def read_text(self, text: str) -> list[Skeleton]:
        if not isinstance(text, str):
            raise TypeError(f"expected Newick text, not {type(text).__name__}")
        # A program that types (1,2), with no semicolon, means sizes.
        self._may_be_taxa = self._labels is None and ";" in text
        if skeleton := self._plain(text.strip().removesuffix(";")):
            return [skeleton]
        return list(self.read(enumerate(text.removeprefix("\ufeff").splitlines(), 1)))

    def read(self, lines: _Lines) -> Iterator[Skeleton]:
        """Yield the trees of numbered lines."""
        return filter(None, map(itemgetter(1), self._screened(self._written(lines, False))))

    def read_rows(self, lines: _Lines) -> Iterator[tuple[int, list[Skeleton]]]:
        """Yield each line's number with its trees. A line goes on while a tree is open."""
        for line, row in groupby(self._screened(self._written(lines, True)), itemgetter(0)):
            yield line, [skeleton for _, skeleton in row if skeleton]

    def read_tokens(self, tokens: list[Token], names: Mapping[str, str]) -> Skeleton:
        """Read one tree that ends in ";", with the leaves translated by `names`."""
        draft, *others = filter(None, map(Parser(self._notes).take, tokens))
        if others:
            raise tokens[0].error("this tree does not end with ';'")
        inner = set(draft.parents)
        for node, label in draft.labels.items():
            if node not in inner and label.text in names:
                draft.labels[node] = label._replace(text=names[label.text])
                if self._labels is None and read_size(names[label.text]):
                    raise label.error(
                        f"the name of this taxon is a number, or a size; say {_LABEL_OPTIONS}"
                    )
        return self._skeleton(draft)

    def _plain(self, text: str) -> Skeleton | None:
        if self._labels == "colors" or not (skeleton := plain_skeleton(text)):
            return None
        if self._labels == "ignore":
            return Skeleton([1] * len(skeleton.sizes), skeleton.parents)
        if text.endswith(")") and "2" in text and not _INNER_LABEL.search(text):
            self._note_numbered_leaves(skeleton.sizes, skeleton.parents)
        return skeleton

    def _note_numbered_leaves(self, sizes: list[int], parents: list[int]) -> None:
        """Note leaves that are exactly 1 to n, in a tree whose inner nodes have no labels."""
        if not self._may_be_taxa:
            return
        inner = set(parents)
        leaves = sorted(size for node, size in enumerate(sizes) if node not in inner)
        are_numbered = leaves == list(range(1, len(leaves) + 1))
        if are_numbered and len(leaves) > 1:
            self._notes.give(
                "the numbers of the leaves were read as sizes; if they name taxa say "
                "--labels ignore (labels='ignore')"
            )

    def _written(self, lines: _Lines, by_rows: bool) -> Iterator[_Placed]:
        parser, plain, row, between_trees = Parser(self._notes), self._plain, 0, True
        is_empty = True
        for number, line in lines:
            if between_trees:
                row = number
                if line.endswith(";") and (skeleton := plain(line[:-1])):
                    is_empty = False
                    yield row, skeleton
                    continue
                if _PROSE_AND_NUMBER.fullmatch(line.strip()):
                    words = Token(line.partition(":")[0].strip(), number, 1)
                    raise words.error(
                        f"{words.text!r:.40} is not Newick, which looks like (1,1)3; remove it"
                    )
                if _NUMBER_COLUMN.search(line):
                    self._notes.give("the number after the tab was read as a tree", number)
                if by_rows and line.strip() == "[]":
                    yield row, None
            for draft in parser.feed(number, line):
                is_empty = False
                yield row, draft
            if by_rows and parser.may_end and (last := parser.finish()):
                is_empty = False
                yield row, last
            between_trees = parser.between_trees
        if last := parser.finish():
            yield row, last
        elif is_empty and parser.first_list:
            raise parser.first_list.error(
                "the text holds no tree in Newick, where brackets are a comment; "
                "the function read knows other formats"
            )

    def _screened(self, written: Iterator[_Placed]) -> Iterator[tuple[int, Skeleton | None]]:
        """Any word or number is a tree of one node, so judge those by the trees beside them."""
        before: Draft | Skeleton | None = None
        held: tuple[int, Draft] | None = None
        for row, tree in written:
            if held:
                if self._is_tree(held[1], before, tree):
                    yield held[0], self._skeleton(held[1])
                before, held = held[1], None
            if not isinstance(tree, Draft):
                yield row, tree
            elif self._is_doubtful(tree):
                held = row, tree
                continue
            else:
                yield row, self._skeleton(tree)
            before = tree
        if held and self._is_tree(held[1], before, None):
            yield held[0], self._skeleton(held[1])

    def _is_doubtful(self, draft: Draft) -> bool:
        if len(draft.parents) > 1 or not draft.labels or draft.colors:
            return False
        if draft.has_lengths:
            return draft.has_names() and not draft.has_semicolon  # as in "score: 12.5"
        if not draft.has_semicolon:
            return True
        return self._labels != "colors" and not read_size(draft.labels[0].text)

    def _is_tree(
        self, lone: Draft, before: Draft | Skeleton | None, after: Draft | Skeleton | None
    ) -> bool:
        """True for a tree, and False for a count before a phylogeny. Anything else is an error."""
        label = lone.labels[0]
        if lone.has_semicolon:
            if all(tree is None or _may_name(tree, label.text) for tree in (before, after)):
                return True
        elif after and (
            _TWO_COUNTS.fullmatch(label.text) or (label.text.isdigit() and _is_phylogeny(after))
        ):
            self._notes.give("the count before the trees was skipped", label.line)
            return False
        elif (self._labels == "colors" or lone.has_lengths) and not before and not after:
            return True
        elif not _is_phylogeny(before) and label.text.lstrip("+-").replace(".", "").isdigit():
            # Taxa that are numbers show by their lengths, or by the option.
            ended = after and (not isinstance(after, Draft) or after.has_semicolon)
            measured = isinstance(after, Draft) and after.has_lengths
            may_be_count = ended and (measured or self._labels == "ignore")
            if may_be_count or label.text.startswith("0"):
                self._notes.give("this number was read as a tree of one node", label.line)
            return True
        raise label.error(
            f"{label.text!r:.40} is not Newick, which looks like (1,1)3; "
            "remove it, or write '1;' for a tree of one node"
        )

    def _skeleton(self, draft: Draft) -> Skeleton:
        nodes = range(len(draft.parents))
        if draft.spaced and len(set(draft.parents)) == len(nodes) > 1 and not draft.has_lengths:
            raise draft.spaced.error(
                f"the tree has no comma, and {draft.spaced.text!r:.40} may be one name or several; "
                f"put 'quotes' around a name, or {COMMAS_WANTED}"
            )
        if len(draft.colors) == len(nodes) and self._labels != "ignore":
            return Skeleton(self._sizes(draft), draft.parents, [draft.colors[n] for n in nodes])
        if self._labels == "colors":
            if draft.has_lengths:
                self._notes.give("branch lengths were dropped")
            return Skeleton([1] * len(nodes), draft.parents, [_color(draft, n) for n in nodes])
        if draft.colors and self._labels != "ignore":
            self._notes.give("only some nodes have a colour such as [&C], so those were dropped")
        return Skeleton(self._sizes(draft), draft.parents)

    def _sizes(self, draft: Draft) -> list[int]:
        sizes = [1] * len(draft.parents)
        if self._labels == "ignore":
            return sizes
        if self._labels is None:
            if _names_every_leaf(draft) or (draft.has_lengths and not draft.labels):
                self._notes.give(
                    "read the shape alone, with all sizes 1: labels and lengths were dropped"
                )
                return sizes
            if odd := _number_among_names(draft):
                raise odd.error(
                    f"most leaves have names, but {odd.text!r:.40} is none; to read the shape "
                    "alone say --labels ignore (labels='ignore')"
                )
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
            self._notes.give("branch lengths were dropped")
        if not draft.colors and draft.labels.keys().isdisjoint(draft.parents):
            self._note_numbered_leaves(sizes, draft.parents)
        return sizes


def _is_phylogeny(tree: Draft | Skeleton | None) -> bool:
    return isinstance(tree, Draft) and tree.has_names()


def _may_name(tree: Draft | Skeleton, name: str) -> bool:
    """Whether a lone node with this name belongs in one file with the tree."""
    if not isinstance(tree, Draft):
        return False
    if len(tree.parents) == 1:
        return tree.has_names()
    return any(label.text == name for label in tree.labels.values())


def _color(draft: Draft, node: int) -> str:
    if (label := draft.labels.get(node)) is None:
        raise ParseError(f"node {node + 1} from the left has no label to give its colour")
    if not COLOR_NAME.fullmatch(label.text):
        raise label.error(
            f"{label.text!r:.40} is not a colour, which is a name of ASCII letters, digits and _"
        )
    return label.text


def _names_every_leaf(draft: Draft) -> bool:
    inner = set(draft.parents)
    return all(
        node in inner or (node in draft.labels and is_name(draft.labels[node].text))
        for node in range(len(draft.parents) - 1, -1, -1)
    )


def _number_among_names(draft: Draft) -> Token | None:
    """The first label of a leaf that is no name, if most such labels are names."""
    inner = set(draft.parents)
    leaves = [label for node, label in draft.labels.items() if node not in inner]
    others = [label for label in leaves if not is_name(label.text)]
    return others[0] if 0 < 2 * len(others) < len(leaves) else None
