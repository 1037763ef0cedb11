"""Geometry: cutting lines out of a page, grouping and ordering them, matching them between layouts."""
