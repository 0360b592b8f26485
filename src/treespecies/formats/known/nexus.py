"""The trees blocks of NEXUS (Maddison, Swofford and Maddison, 1997)."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping

from treespecies.errors import ParseError
from treespecies.formats.building import Builder
from treespecies.formats.evidence import MARKED, NONE, Evidence, Sample
from treespecies.formats.kinds import Structure
from treespecies.formats.record import Format, Holds
from treespecies.formats.text.lines import Head, Line
from treespecies.structures.newick.tokens import NEXUS, Token, Tokenizer

_WORD = re.compile(r"""'(?:[^']|'')*+'|"[^"]*+"|=|[^\s=]+""")
_MARK = re.compile(r"#nexus\s*($|\[|begin\b)", re.IGNORECASE)
_SWALLOWED_TREE = re.compile(r";\s+u?tree\s[^=;]*=", re.IGNORECASE)
_START = re.compile(r"\s*(#nexus|#.*|//.*)", re.IGNORECASE)


def evidence(sample: Sample) -> Evidence:
    return MARKED if any(map(_MARK.match, sample.comments)) else NONE


class _Taxa:
    """What the leaves of a tree stand for, by the commands so far."""

    def __init__(self) -> None:
        self._blocks: dict[str, dict[str, str]] = {}
        self._title = ""
        self._latest: dict[str, str] = {}
        self._linked: dict[str, str] = {}
        self._translation: dict[str, str] = {}
        self._has_matrix = False

    def take(self, block: str, command: str, tokens: list[Token]) -> None:
        if command == "matrix":
            self._has_matrix = True
        elif command == "translate" and block == "trees":
            self._translation = _translation(tokens)
        elif command == "begin":
            self._title, self._linked, self._translation = "", self._latest, {}
        elif command in ("title", "taxlabels", "link"):
            self._take_words(command, [_unquoted(word) for word in _words(tokens)][1:])

    def _take_words(self, command: str, words: list[str]) -> None:
        if command == "title":
            self._title = _title(" ".join(words))
        elif command == "taxlabels":
            # A tree may call a taxon by its number, unless that is the name of another.
            self._latest = {str(number): label for number, label in enumerate(words, 1)}
            self._latest.update(zip(words, words))
            self._linked = self._blocks[self._title] = self._latest
        else:
            for key, title in zip(words, words[2:]):
                if key.lower() == "taxa":
                    self._linked = self._blocks.get(_title(title), self._linked)

    def names(self, tree: list[Token], wants_sizes: bool) -> Mapping[str, str]:
        """The rows of a matrix are taxa too. Their names would be dropped, so any will do."""
        numbered = {}
        if self._has_matrix and not self._linked and not wants_sizes:
            numbered = {token.text: f"taxon {token.text}" for token in tree if token.text.isdigit()}
        return ChainMap(self._translation, self._linked, numbered)


def _title(text: str) -> str:
    return text.lower().replace("_", " ")


def read(head: Head, builder: Builder) -> Iterator[Structure]:
    block, taxa = "", _Taxa()
    # Only an empty text needs no trees block.
    has_trees = False if any(head.data(1)) else None
    for tokens in _commands(head):
        has_trees = bool(has_trees)
        words = _words(tokens)
        command = next(words, "").lower()
        taxa.take(block, command, tokens)
        if command == "begin":
            block = next(words, "").lower()
            has_trees = has_trees or block == "trees"
        elif command in ("end", "endblock"):
            block = ""
        elif command in ("tree", "utree") and block == "trees":
            if builder.kind is None and any(token.text.upper() == "[&R]" for token in tokens):
                builder.notes.give(
                    "[&R] marks a root; to keep it, say --kind rooted (kind='rooted')"
                )
            tree = _description(tokens)
            names = taxa.names(tree, wants_sizes=builder.labels == "sizes")
            yield builder.tree(builder.newick.read_tokens(tree, names))
        elif block in ("", "trees") and any(token.text == "(" for token in tokens):
            raise tokens[0].error("a tree belongs in 'begin trees;', as: tree name = (a,b);")
    if has_trees is False:
        raise ParseError("this NEXUS file has no trees block")


def _commands(lines: Iterable[Line]) -> Iterator[list[Token]]:
    """Yield the tokens of each command, from its first word to its semicolon."""
    tokenizer, command = Tokenizer(NEXUS), list[Token]()
    for number, line in lines:
        if not command and not tokenizer.opener and (start := _START.match(line)):
            line = " " * start.end() + line[start.end() :]
        for token in tokenizer.tokens(number, line):
            if token.line < number and token.text[0] != "[" and _SWALLOWED_TREE.search(token.text):
                raise token.error(f"this {token.text[0]} has no partner before the next tree")
            if command or token.text[0] != "[":
                command.append(token)
            if token.text == ";":
                yield command
                command = []
    tokenizer.finish()
    if command and command[0].text.lower() != "end":
        raise command[0].error("the text ends before the ';' of this command")


def _words(tokens: list[Token]) -> Iterator[str]:
    for token in tokens:
        if token.text[0] not in "[;":
            yield from _WORD.findall(token.text)


def _unquoted(word: str) -> str:
    return word[1:-1] if word[0] in "'\"" else word


def _translation(tokens: list[Token]) -> dict[str, str]:
    entries: list[list[str]] = [[]]
    for word in list(_words(tokens))[1:]:
        if word == ",":
            entries.append([])
        else:
            entries[-1].append(_unquoted(word))
    if any(len(entry) == 1 for entry in entries):
        raise tokens[0].error("translate takes pairs, as in: translate 1 ant, 2 bee;")
    return {entry[0]: " ".join(entry[1:]) for entry in entries if entry}


def _description(tokens: list[Token]) -> list[Token]:
    """The tokens after the "=" of: tree name = (a,b);"""
    for place, token in enumerate(tokens):
        if token.text[0] == "[":
            continue
        for word in _WORD.finditer(token.text):
            if word[0] == "=":
                rest = token.text[word.end() :].strip()
                return [token._replace(text=rest)] * bool(rest) + tokens[place + 1 :]
    raise tokens[0].error("expected '=', as in: tree name = (a,b);")


FORMAT = Format(
    "nexus",
    ("nex", "nxs"),
    Holds.SIZES | Holds.COLORS | Holds.ROOTS | Holds.ORDER,
    evidence,
    read,
    colors_from="labels",
)
