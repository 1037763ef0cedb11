"""Combine OCR engines into one reading."""
