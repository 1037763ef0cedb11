"""Trains the layout model."""
