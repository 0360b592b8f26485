"""What a node carries: a size, perhaps a colour, and in a mixed tree a grouping."""
