"""Try a user's fold on a small tree, for the laws on which counting by states relies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import combinations
from typing import Any

from treespecies.errors import InputError
from treespecies.rules.fold import Fold, evaluate, nodes_of
from treespecies.structures.canonical.form import CanonicalForm
from treespecies.structures.canonical.skeleton import Skeleton

_Merge = Callable[[Any, Any], Any]
_NODES_IN_ALL_ROOTINGS = 1000
_FOR_SEQUENCES = ". If it is to see the order of sequences, say commutative=False"


def check_hashable(state: object, source: str) -> None:
    try:
        hash(state)
    except TypeError:
        raise TypeError(
            f"{source} gives {state!r:.60}, which cannot be hashed: use tuples and frozensets"
        ) from None


def _absorbing(merge: _Merge, name: str) -> _Merge:
    def merged(left: Any, right: Any) -> Any:
        result = None if left is None or right is None else merge(left, right)
        check_hashable(result, name)
        return result

    return merged


def _check_laws(merge: _Merge, neutral: Any, parts: Sequence[Any], name: str, place: str) -> None:
    def fail(law: str, one: Any, other: Any, advice: str = "") -> InputError:
        return InputError(f"{name} {law}: {place}, it gives {one!r:.80} and {other!r:.80}{advice}")

    distinct = list(dict.fromkeys(parts))
    for left, right in [*((neutral, part) for part in distinct), *combinations(distinct, 2)]:
        if (one := merge(left, right)) != (other := merge(right, left)):
            law = f"does not commute for {left!r:.80} and {right!r:.80}"
            raise fail(law, one, other, _FOR_SEQUENCES if name == "merge" else "")
    for part in distinct:
        if (one := merge(neutral, part)) != part:
            raise InputError(
                f"{name} with {neutral!r:.80}, which stands for nothing, must change nothing: "
                f"{place}, it turns {part!r:.80} into {one!r:.80}"
            )
    if len(parts) > 2 and (one := reduce(merge, parts)) != (other := reduce(merge, parts[::-1])):
        raise fail("is not associative", one, other)


def _try_merges(fold: Fold, skeleton: Skeleton, shown: str) -> None:
    merge, nodes, children = (
        _absorbing(fold.merge, "merge"),
        nodes_of(skeleton),
        skeleton.children(),
    )
    closed: dict[int, Any] = {}
    for index in reversed(range(len(nodes))):
        if any(closed[child] is None for child in children[index]):
            closed[index] = None
            continue
        branches = [closed[child] for child in children[index]]
        _check_laws(merge, fold.empty, branches, "merge", f"on the tree {shown:.300}")
        state = reduce(merge, branches, fold.empty)
        finish = fold.close if index else fold.value
        closed[index] = None if state is None else finish(nodes[index], state)
        check_hashable(closed[index], "close" if index else "value")


def try_on_tree(fold: Fold, text: str, rooted: bool, shown: str = "") -> Any:
    """Return the value of a tree, or raise an error that shows its text, or else `shown`.

    Unless the tree is `rooted`, some other nodes are tried as its root; in a small tree, all.
    """
    skeleton = Skeleton.of(text)
    _try_merges(fold, skeleton, shown or text)
    value, nodes = evaluate(fold, skeleton), len(skeleton.sizes)
    for root in range(1, 0 if rooted else nodes, 1 + nodes**2 // _NODES_IN_ALL_ROOTINGS):
        turned = CanonicalForm(skeleton, root).text()
        _try_merges(fold, Skeleton.of(turned), turned)
        if (other := evaluate(fold, Skeleton.of(turned))) == value:
            continue
        kept = other if value is None else value
        is_ruled_out = value is None or other is None
        # A tree that one root rules out, and that another gives an unwanted value, is out anyway.
        if not is_ruled_out or fold.accepts(kept):
            advice = "Let value return None for it too" if is_ruled_out else "Mend value"
            raise InputError(
                f"the value depends on the root: the tree {text:.300} has {value!r:.80}, and "
                f"rooted as {turned:.300} it has {other!r:.80}. {advice}, or "
                "use rooted trees"
            )
    return value


def try_on_forest(fold: Fold, values: dict[str, Any]) -> None:
    """Check `join` on the values of some trees."""
    kept = {text: value for text, value in values.items() if value is not None}
    if fold.join:
        join, place = _absorbing(fold.join, "join"), f"on the forest {' '.join(kept):.300}"
        for value in kept.values():
            try:
                join(fold.zero, value)
            except TypeError as error:
                raise TypeError(
                    f"join cannot take {fold.zero!r:.40}, the value of the empty forest, with "
                    f"{value!r:.60} ({error}): give the statistic a zero= of the same type"
                ) from error
        _check_laws(join, fold.zero, list(kept.values()), "join", place)
