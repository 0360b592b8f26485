"""The limits on pictures. The page docs/limits.md lists the same values."""

from treespecies.limits import Limit

_DRAW_LESS = "draw a slice, a part (--part 0/100) or a sample"
GALLERY = Limit("the number of items in a drawing", 2_000, _DRAW_LESS)
DRAWN_NODES = Limit("the number of nodes in one drawn item", 2_000, "draw a smaller tree")
DRAWN_THETA = Limit("the total size of a drawn theta", 200, "draw the composite tree")
DRAWN_TOTAL = Limit("the number of nodes in a drawing", 50_000, _DRAW_LESS)
LABELLED_BARS = Limit("the number of labelled bars in a chart", 200, "tally one statistic")
