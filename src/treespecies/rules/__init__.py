"""Which trees belong to a family. A rule knows nothing of order."""
