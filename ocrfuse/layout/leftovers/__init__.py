"""The ink that no line explains: its components, the rows that they form, and what those look like."""
