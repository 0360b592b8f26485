"""The lines of sparse6 and graph6, as in nauty's formats.txt: six bits a character, from "?"."""

from __future__ import annotations

import binascii
import re
from collections.abc import Iterable, Iterator, Sequence
from math import isqrt

from treespecies.errors import InputError, ParseError
from treespecies.formats import limits
from treespecies.formats.building import Builder
from treespecies.formats.kinds import ROOTED_KINDS, Structure
from treespecies.formats.text.lines import Line, is_data
from treespecies.limits import NODES

_GRAPH = re.compile(r"(?:>>(?:sparse|graph)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_SHORT_SPARSE = re.compile(r":[?-}]([?-~]*+)")
_CHANGES = re.compile(r";([?-~]*)")

# These are the six bits of base64 in another alphabet, so binascii packs and unpacks them.
_BASE64 = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_ALPHABET = bytes(range(63, 127))
_TO_BASE64 = bytes.maketrans(_ALPHABET, _BASE64)
_FROM_BASE64 = bytes.maketrans(_BASE64, _ALPHABET)
_TO_VALUES = bytes.maketrans(_ALPHABET, bytes(range(64)))
FROM_VALUES = bytes.maketrans(bytes(range(64)), _ALPHABET)
# Shifting is quadratic in the length of an integer, so it takes this many fields at a time.
_FIELDS = 48


def _number(text: str) -> int:
    spare = -len(text) % 4
    return int.from_bytes(binascii.a2b_base64(b"A" * spare + text.encode().translate(_TO_BASE64)))


def _text(number: int, length: int) -> str:
    spare = -length % 4
    letters = binascii.b2a_base64(number.to_bytes((length + spare) // 4 * 3), newline=False)
    return letters[spare:].translate(_FROM_BASE64).decode()


def _node_count(text: str) -> int:
    return ord(text) - 63 if len(text) == 1 else _number(text[len(text) // 4 :])


def header(nodes: int) -> str:
    """The number of nodes, in one, four or eight characters."""
    if nodes < 63:
        return chr(nodes + 63)
    return f"~{_text(nodes, 3)}" if nodes < 63 << 12 else f"~~{_text(nodes, 6)}"


def _fields(text: str, width: int) -> Sequence[int]:
    """Cut the bits of a text into numbers. Those left over are padding."""
    if width == 6:
        return text.encode().translate(_TO_VALUES)
    fields, mask, step = [], (1 << width) - 1, _FIELDS * width // 6
    for start in range(0, len(text), step):
        bits = _number(part := text[start : start + step])
        fields += [bits >> shift & mask for shift in range(6 * len(part) - width, -1, -width)]
    return fields


def packed(fields: list[int], width: int, padding: int) -> str:
    """Join numbers into text, and fill the last character with the low bits of `padding`."""
    text = []
    for start in range(0, len(fields), _FIELDS):
        bits = 0
        for field in (part := fields[start : start + _FIELDS]):
            bits = bits << width | field
        spare = -len(part) * width % 6
        bits = bits << spare | padding & (1 << spare) - 1
        text.append(_text(bits, (len(part) * width + spare) // 6))
    return "".join(text)


def _sparse_edges(nodes: int, text: str) -> list[tuple[int, int]]:
    """A field is a bit that steps to the next node, then a neighbour or a later node to jump to."""
    digits = (nodes - 1).bit_length() or 1
    step, node, edges = 1 << digits, 0, []
    for other in _fields(text, digits + 1):
        if other >= step:
            other -= step
            node += 1
        if other > node:
            node = other
        else:
            edges.append((other, node))
    while edges and edges[-1][1] >= nodes:
        edges.pop()  # padding
    return edges


def _dense_edges(nodes: int, text: str) -> list[tuple[int, int]]:
    """The bits are the upper triangle of the adjacency matrix, column by column."""
    edges = []
    for one in re.finditer("1", f"{_number(text):0{6 * len(text)}b}"):
        node = (1 + isqrt(8 * one.start() + 1)) // 2
        edges.append((one.start() - node * (node - 1) // 2, node))
    return edges


def format_of(text: str) -> str | None:
    """Return "sparse6" or "graph6" for a well-formed line."""
    if not (match := _GRAPH.fullmatch(text)):
        return None
    if match[1]:
        return "sparse6"
    nodes = _node_count(match[2])
    spare = 6 * len(match[3]) - nodes * (nodes - 1) // 2
    return "graph6" if 0 <= spare < 6 and not (ord(text[-1]) - 63) % (1 << spare) else None


def read(lines: Iterable[Line], builder: Builder) -> Iterator[Structure]:
    """Read either format. A line that starts with ";" lists the edges that change."""
    if builder.kind in ROOTED_KINDS:
        raise InputError("sparse6 and graph6 hold no roots: read trees, and use rooted_at()")
    nodes, edges = -1, []
    for number, text in lines:
        if short := _SHORT_SPARSE.fullmatch(text):
            edges = _sparse_edges(nodes := ord(text[1]) - 63, short[1])
        elif (match := _GRAPH.fullmatch(text := text.strip())) and match[1]:
            nodes = _node_count(match[2])
            if nodes > 6 * len(text):
                NODES.check(nodes)
                if not builder.wants_forests:
                    raise ParseError(f"line {number}: not a tree: too few edges for {nodes} nodes")
            elif nodes > NODES.most:
                NODES.check(nodes)
            edges = _sparse_edges(nodes, match[3])
        elif match and format_of(text):
            limits.GRAPH6_NODES.check(nodes := _node_count(match[2]))
            edges = _dense_edges(nodes, match[3])
        elif changes := _CHANGES.fullmatch(text):
            if nodes < 0:
                raise ParseError(f"line {number}: incremental sparse6 needs the graph before it")
            edges = list(set(edges).symmetric_difference(_sparse_edges(nodes, changes[1])))
        elif not is_data((number, text)) or text in (">>sparse6<<", ">>graph6<<"):
            continue
        else:
            raise ParseError(f"line {number}: {text!r:.40} is not sparse6 or graph6")
        yield builder.numbered(nodes, edges, number)
