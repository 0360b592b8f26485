import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st
from hypothesis.errors import InvalidArgument

import treespecies as ts
from treespecies import strategies


@given(strategies.trees(min_size=5, max_size=9, sizes={2}), st.from_type(ts.Forest))
def test_bounds_and_types(tree, forest):
    assert tree in ts.trees(6, 2) or tree in ts.trees(8, 2)
    assert min(member.total_size for member in forest.trees) >= 2


@pytest.mark.parametrize("name", ["trees", "rooted_trees", "forests", "forests_of_size"])
def test_every_member_can_be_drawn(name):
    seen = set()

    @settings(max_examples=500)
    @given(getattr(strategies, name)(min_size=4, max_size=4))
    def collect(member):
        seen.add(member)

    collect()
    assert seen == set(getattr(ts, name)(4))


def test_examples_shrink_to_small_trees():
    assert find(strategies.trees(max_size=40), lambda g: g.symmetry_factor < 0) == ts.Tree("3;")
    assert find(strategies.rooted_trees(), lambda g: len(g) > 1) == ts.RootedTree("(1)1")
    assert find(strategies.theta_choices(), lambda e: len(e) > 1).project() == ts.Tree("(1)1")


@pytest.mark.parametrize(
    "strategy",
    [
        strategies.trees(min_size=5, max_size=4),
        strategies.forests(sizes="even"),
        strategies.trees(max_size=3, sizes=5),
        strategies.theta_choices("(1)1"),
    ],
)
def test_bad_arguments(strategy):
    with pytest.raises(InvalidArgument):
        find(strategy, bool)
