# Improves the text of a supplier's ALTO. Its blocks, lines and identifiers are kept, and its text votes too.
version: 1
pages: scans
layout_from: supplier  # paired with the scans by name
vote_with: supplier
output: improved
lang: en
set:
  supplier: {weight: 0.8}  # existing OCR votes under its folder's name
