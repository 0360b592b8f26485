"""The grammar of Newick: from tokens to trees as they are written. Nothing here recurses."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from treespecies import limits
from treespecies.errors import Notes
from treespecies.structures.labels.sizes import read_size
from treespecies.structures.newick.tokens import Token, Tokenizer

_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_LENGTH = re.compile(rf"{_NUMBER.pattern}|[-+]?(?:nan?|inf|infinity)|", re.IGNORECASE)
_COLOR = re.compile(r"\[&[A-Za-z0-9_]+\]")
_HYBRID = re.compile(r"#(H|LGT|R|)[0-9]+$")
_NESTED_LISTS = re.compile(r"(?=.+\[\s*\])(?:[\[\],\s]|[^\[\],\s]++\[|[0-9]++(?=\s*\]))*+")
_NUMBER_LIST = re.compile(r"(?=.+[,\[])(?=.*[0-9])[-\[\](),\s0-9]*+")
_OTHER_LIST = re.compile(
    r"""\[(?!&) (?: \s*+['"(]                    # quoted items, or a tree
                  | .*(?:,\s*+\[ | \]\s*+\]$)    # lists in a list
                  | [^\s,]++(?:,\s*+[^\s,]++)++$ # single words between commas
    )""",
    re.VERBOSE,
)
_NO_PROSE = re.compile(r"\[(?!\]$)(?:[^A-Za-z]*+$|.*\[|[^\s,]++,(?:\s*+[^\s,]++,?)*+$)")
_REMARK = re.compile(r"#|//|>[AZ] ")
_SENTENCE = re.compile(r"#\s+[^\s0-9]")
_SPECIES_NAME = re.compile(r"[A-Z](?:[a-z]+|\.) [a-z]{2,}\.?")
COMMAS_WANTED = "if spaces part the branches, as in TNT, put commas there"
_UNCLEAR_END = "a label or a tree? End each tree with ';'"

# A node is written in four stages: its branches, its label, a colon, its length.
_FRESH, _CLOSED, _LABELLED, _COLON, _MEASURED = range(5)


def is_name(text: str) -> bool:
    return ("_" in text or any(map(str.isalpha, text))) and not _NUMBER.fullmatch(text)


def _may_be_several(label: str) -> bool:
    return " " in label and not _SPECIES_NAME.fullmatch(label)


@dataclass
class Draft:
    """A tree as written, before its labels have a meaning."""

    parents: list[int] = field(default_factory=lambda: [-1])
    labels: dict[int, Token] = field(default_factory=dict)
    colors: dict[int, str] = field(default_factory=dict)
    has_lengths: bool = False
    has_semicolon: bool = False
    spaced: Token | None = None
    """The first label of a leaf that has no quotes, and whose spaces may part several names."""

    def has_names(self) -> bool:
        return any(is_name(label.text) for label in self.labels.values())


class Parser:
    """Takes lines one at a time, and gives each tree as soon as it is known to be complete."""

    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._tokenizer = Tokenizer()
        self.first_list: Token | None = None
        """The first comment that looks like a list, and not like prose."""
        self._start_tree()

    def _start_tree(self) -> None:
        self._draft, self._node, self._stage = Draft(), 0, _FRESH
        self._last: Token | None = None
        # The bare label or length being read, which a comment or a line break may interrupt.
        self._pieces: list[Token] = []
        # A part of the root's label or length that starts a line, and so could be a tree.
        self._late: Token | None = None
        self._hybrids: dict[str, tuple[str, bool]] = {}

    @property
    def between_trees(self) -> bool:
        return self._last is None and self._tokenizer.opener is None

    @property
    def may_end(self) -> bool:
        return not self._node and self._tokenizer.opener is None

    def feed(self, number: int, line: str) -> Iterator[Draft]:
        if self.may_end and _REMARK.match(line.lstrip()):
            return
        if len(line) > limits.NODES.most:
            limits.NODES.check(max(t.count(",") + t.count("(") + 1 for t in line.split(";")))
        for token in self._tokenizer.tokens(number, line):
            if self._last is None and _REMARK.match(token.text):
                return
            if draft := self.take(token):
                yield draft

    def take(self, token: Token) -> Draft | None:
        """Take one token. Return the tree that it ends or follows."""
        text, finished = token.text, None
        if text[0] == "[":
            self._comment(token)
            return None
        if not self._node and self._last and token.line > self._last.line and self._parts(token):
            if self._late:
                raise self._late.error(_UNCLEAR_END)
            finished = self.finish()
        if text not in "(),:;":
            self._word(token)
        else:
            if self._pieces:
                self._join_pieces()
            if text == ";":
                return self._end(token)
            self._mark(token)
        self._last = token
        return finished

    def _parts(self, token: Token) -> bool:
        """Whether a line starts a new tree, though the one before it has no semicolon."""
        if token.text in "(),:;":
            return token.text == "(" and self._stage != _COLON
        draft = self._draft
        wrapped = len(draft.parents) > 1 and (self._late or draft.has_lengths or draft.has_names())
        if self._stage == _COLON:
            return False
        if self._stage == _CLOSED or wrapped:
            self._late = self._late or token
            return False
        return True

    def _word(self, token: Token) -> None:
        quoted = token.text[0] in "'\""
        if _SENTENCE.match(token.text) and self._last and token.line > self._last.line:
            raise token.error("# starts a comment only between trees; inside one, write [comment]")
        if self._pieces and not quoted:
            self._pieces.append(token)
        elif self._stage == _COLON:
            self._stage, self._pieces = _MEASURED, [token]
        elif self._stage < _LABELLED:
            if self._stage == _FRESH and not quoted and _may_be_several(token.text):
                self._draft.spaced = self._draft.spaced or token
            self._stage, self._pieces = _LABELLED, [] if quoted else [token]
            if label := token.text[1:-1] if quoted else token.text:
                self._draft.labels[self._node] = token._replace(text=label) if quoted else token
        else:
            raise token.error(f"expected ',', ')' or ';' before {token.text!r:.40}")

    def _join_pieces(self) -> None:
        pieces, self._pieces = self._pieces, []
        token = pieces[0]
        if self._stage == _MEASURED:
            # PAML marks a branch after its length, as in a:0.1 #1.
            length = "".join([piece.text for piece in pieces]).partition("#")[0].rstrip()
            if not _LENGTH.fullmatch(length):
                raise token.error(f"expected a branch length after ':', not {length!r:.40}")
            return
        if len(pieces) > 1:
            # With a space in it, it is no size: 1 and 1 on two lines may lack a comma.
            token = token._replace(text=" ".join([piece.text for piece in pieces]))
            self._draft.labels[self._node] = token
        if "#" in token.text:
            self._refuse_network(token)

    def _refuse_network(self, label: Token) -> None:
        """Extended Newick writes a node once for each parent. PAML's marks #1 also repeat."""
        text = label.text.replace(" ", "")
        if not (tag := _HYBRID.search(text)):
            return
        name, is_leaf = text[: tag.start()], self._node == len(self._draft.parents) - 1
        this = name, is_leaf
        if (other := self._hybrids.get(tag[0])) and (
            tag[1] or ("", True) in (this, other) or (name and name == other[0])
        ):
            raise label.error(
                f"this is a network in extended Newick, not a tree: {tag[0]} has two parents; "
                "keep one of them"
            )
        self._hybrids[tag[0]] = this

    def _mark(self, token: Token) -> None:
        text, node, parents = token.text, self._node, self._draft.parents
        if text == "," or (text == "(" and self._stage == _FRESH):
            parent = node if text == "(" else parents[node]
            if parent < 0:
                raise token.error("this ',' stands outside all parentheses")
            self._node, self._stage = len(parents), _FRESH
            parents.append(parent)
            if len(parents) > limits.NODES.most:
                limits.NODES.check(len(parents))
        elif text == ")":
            if not node:
                raise token.error("this ')' closes no '('")
            self._node, self._stage = parents[node], _CLOSED
        elif text == ":" and (self._stage < _COLON or self._hybrids):
            self._stage, self._draft.has_lengths = _COLON, True
        else:
            advice = f"; {COMMAS_WANTED}" if text == "(" else ""
            raise token.error(f"expected ',', ')' or ';' before {text!r:.40}{advice}")

    def _comment(self, token: Token) -> None:
        if not self.first_list and _NO_PROSE.match(token.text):
            self.first_list = token
        if _COLOR.fullmatch(token.text):
            label = self._draft.labels.get(self._node)
            # Below a root that lacks its semicolon, [&R] belongs to the next tree.
            attached = self._node or self._draft.colors or (label and label.line == token.line)
            if self._stage == _LABELLED and attached and label and read_size(label.text):
                self._draft.colors.setdefault(self._node, token.text[2:-1])
        elif _NESTED_LISTS.fullmatch(token.text):
            raise token.error(
                "these brackets hold a tree, but in Newick they are a comment; read them alone "
                "with --from brackets --kind rooted, or "
                "next(ts.read(io.StringIO(text), 'brackets', kind='rooted'))"
            )
        elif not self._node and _NUMBER_LIST.fullmatch(token.text):
            self._notes.give("a list of numbers in brackets was taken for a comment", token.line)
        elif self._last is None and _OTHER_LIST.match(token.text):
            self._notes.give("a list in brackets was taken for a comment", token.line)

    def _end(self, semicolon: Token) -> Draft:
        if self._node:
            raise semicolon.error("the tree ends before every '(' is closed")
        if self._last is None:
            raise semicolon.error("there is no tree before this ';'; a single node is '1;'")
        draft = self._draft
        draft.has_semicolon = True
        self._start_tree()
        return draft

    def finish(self) -> Draft | None:
        """End the text or a line. Return the tree that lacks only its semicolon, if any."""
        self._tokenizer.finish()
        if (last := self._last) is None:
            return None
        if self._node or self._stage == _COLON:
            missing = "')'" if self._node else "a branch length"
            raise last.error(f"the text ends here, and {missing} is missing")
        if self._late and len(self._pieces) > 1:
            raise self._late.error(_UNCLEAR_END)
        if self._pieces:
            self._join_pieces()
        draft = self._draft
        self._start_tree()
        return draft
