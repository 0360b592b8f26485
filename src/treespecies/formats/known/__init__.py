"""One module for each format. Its record is called FORMAT."""
