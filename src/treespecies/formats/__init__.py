"""Files of trees.

`known/` has one module for each format, which ends in that format's `Format` record. `catalog`
lists them. `reading` and `writing` are the public doors, and `recognition` chooses a format for a
text. `text/` has the plumbing for bytes, lines and rows, and `blockwise/` writes whole families.
"""
