"""Sets a transcript, which has no boxes or confidences, against the words that the engines voted for."""
