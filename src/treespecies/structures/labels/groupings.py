"""How a node of a tree holds its branches, and how a canonical text shows that."""

from __future__ import annotations

from typing import Literal, TypeAlias

# A set is no fourth way: it is a multiset whose branches happen to differ.
GroupingName: TypeAlias = Literal["multiset", "sequence", "cycle"]

# In the text of a mixed tree, the label of a node that has branches ends in one of these.
MARKS: dict[GroupingName, str] = {"multiset": "", "sequence": "~", "cycle": "^"}
BRACKETS: dict[GroupingName, str] = {"multiset": "{}", "sequence": "()", "cycle": "<>"}
MARKED = {mark: name for name, mark in MARKS.items()}
OPENED_BY = {pair[0]: name for name, pair in BRACKETS.items()}
