"""One view of the ink of a page, and of each line, which the later steps query."""
