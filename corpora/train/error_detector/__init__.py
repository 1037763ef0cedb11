"""Trains the networks behind `ocrfuse check`: `python -m corpora.train.error_detector`."""
