"""Theta maps, the star, U, V and W; chi and the tree expansion of w; Z_r."""
