"""Trains the networks behind `ocrfuse check`: `python -m corpora.error_detector`."""
