"""A run's settings, its line-up of engines, and the installed plugins."""
