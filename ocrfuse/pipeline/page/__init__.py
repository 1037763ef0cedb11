"""One page, from its scan to its text."""
