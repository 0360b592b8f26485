"""The trees blocks of NEXUS (Maddison, Swofford and Maddison, 1997)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from treespecies.errors import ParseError
from treespecies.formats.building import Builder
from treespecies.formats.lines import Line
from treespecies.structures.access import Structure
from treespecies.structures.newick.tokens import NEXUS, Token, Tokenizer

_WORD = re.compile(r"""'(?:[^']|'')*+'|"[^"]*+"|=|[^\s=]+""")
_START = re.compile(r"\s*(#nexus|#.*|//.*)", re.IGNORECASE)


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    block, has_trees = "", None
    taxa: dict[str, str] = {}
    names: dict[str, str] = {}
    for tokens in _commands(lines):
        has_trees = bool(has_trees)
        words = _words(tokens)
        command = next(words, "").lower()
        if command == "begin":
            block, names = next(words, "").lower(), taxa
            has_trees = has_trees or block == "trees"
        elif command in ("end", "endblock"):
            block = ""
        elif command == "taxlabels":
            # A tree may call a taxon by its number, unless that is the name of another.
            labels = [_unquoted(word) for word in words]
            taxa = {str(number): label for number, label in enumerate(labels, 1)}
            taxa.update(zip(labels, labels))
        elif command == "translate" and block == "trees":
            names = taxa | _translation(tokens)
        elif command in ("tree", "utree") and block == "trees":
            if builder.kind is None and any(token.text.upper() == "[&R]" for token in tokens):
                builder.notes.give(
                    "[&R] marks a root; to keep it, say --kind rooted (kind='rooted')"
                )
            yield builder.tree(builder.newick.read_tokens(_description(tokens), names))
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
