"""From several readings of one line to columns. Knows no engine and no file."""
