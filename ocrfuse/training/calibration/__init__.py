"""Fits the learned vote and the word confidences to pages with ground truth."""
