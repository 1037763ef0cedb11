# Better text inside a supplier's ALTO: its blocks, lines and their identifiers stay, and its text votes too.
version: 1
pages: scans
layout_from: supplier  # paired with the scans by name
vote_with: supplier
output: improved
lang: en
set:
  supplier: {weight: 0.8}  # existing OCR votes under its folder's name
