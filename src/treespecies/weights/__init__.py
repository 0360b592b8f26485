"""Theta maps, the star, U, V and W; chi and the tree expansion of w; Z_r.

- Trees of elementary nodes: `graph_input` reads them, `linked_graph` holds them, `linear_forms`
  adds U and V, and `elementary` has the public classes.
- Theta maps, from composite trees to those: `theta`, which `choices` serves.
- The weight W: `weight`, which `convolution` computes. `functions` and `arithmetic` take in the
  user's phi, eta and xi.
- Sums over trees: `expansion` for w, and `generating` for Z_r.
"""
