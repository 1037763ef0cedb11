"""Scores whole runs on any corpus, and compares them with a baseline."""
