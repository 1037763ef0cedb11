"""The work of a run: `page` takes one scan to its text, and `batch` does that for many."""
