"""Finds OCR errors from the text alone."""

THRESHOLD = 0.4  # the best mean F-measure on the held-out sets of corpora/train/error_detector
