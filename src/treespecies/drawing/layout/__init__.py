"""Where the nodes of a tree go."""
