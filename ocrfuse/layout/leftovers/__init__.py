"""The ink that no line explains: its marks, the rows that they form, and what those look like."""
