"""Generated print with known text: `text` writes, `faces` and `typeset` set it, `damage` ages it."""
