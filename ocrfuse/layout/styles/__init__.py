"""Bold, italics, small capitals, superscripts and underlining."""
