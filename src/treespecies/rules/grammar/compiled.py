"""A grammar as the engine takes it: colours, a grouping for each, and one fold."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache
from math import inf

from treespecies import meter
from treespecies.errors import InputError
from treespecies.rules.fold import Fold, Node
from treespecies.rules.grammar.leaves import size_bounds
from treespecies.rules.grammar.patterns import Patterns
from treespecies.rules.grammar.states import States
from treespecies.rules.grammar.syntax import Parser
from treespecies.rules.kinds import Kind
from treespecies.rules.numbers import NumberSet


@dataclass(frozen=True)
class Grammar:
    """Two grammars are equal if their texts are, but for spaces and comments."""

    text: str
    patterns: Patterns = field(compare=False)
    fold: Fold = field(compare=False)
    """It accepts the trees that the first rule derives, and the forests of those."""
    may_share_empty_state: bool = field(compare=False)
    """See `States.may_share_empty_state`."""

    @classmethod
    def of(cls, text: str) -> Grammar:
        if not isinstance(text, str):
            raise TypeError(
                f"a grammar is a text, not {type(text).__name__}; for a file, pass what "
                "Path(name).read_text() gives"
            )
        return _compiled(text)

    @property
    def nodes(self) -> list[Node]:
        """All that are written in it, in the order in which roots compare."""
        return sorted({pattern.node for pattern in self.patterns.patterns})

    @property
    def children(self) -> dict[str, NumberSet]:
        """For each colour in ascending order, the numbers of children that its patterns allow."""
        spans: dict[str, list[tuple[int, int]]] = {color: [] for color in self.patterns.groupings}
        for _, items, _, name in self.patterns.patterns:
            spans[name.text].append((sum(i.least for i in items), sum(i.most for i in items)))
        return {color: NumberSet.joined(own) for color, own in spans.items()}

    @lru_cache(maxsize=256)  # noqa: B019
    def sizes_with_leaves(self, leaves: int, kind: Kind) -> range:
        """A range that holds the total sizes of all the structures with so many leaves."""
        with meter.metered():
            least, most = size_bounds(self.patterns, leaves, kind.is_forest)
        if most == inf:
            raise InputError(
                f"infinitely many of these {kind.noun} have {leaves} leaves, since the grammar "
                "can repeat a node with one child. Take each total size n by itself, with "
                f"{kind}(n).where(leaves={leaves}) (--where leaves={leaves})"
            )
        return range(int(least), int(most) + 1) if most >= 0 else range(leaves, leaves + 1)


# Each part of a family that is sent to a process names its grammar by the text.
@lru_cache(maxsize=16)
def _compiled(text: str) -> Grammar:
    written = Parser(text).grammar()
    patterns = Patterns(written)
    states = States(patterns)
    return Grammar(written.text, patterns, states.fold, states.may_share_empty_state)
