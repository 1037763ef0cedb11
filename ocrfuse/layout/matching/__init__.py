"""Matches the lines of one layout of a page to those of another."""
