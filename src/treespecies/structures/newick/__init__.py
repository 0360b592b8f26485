"""Reading Newick: tokens, then the grammar, then what the labels mean."""
