"""What a node carries: a size, and perhaps a colour."""
