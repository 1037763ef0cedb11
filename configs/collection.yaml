# Reads a whole collection unattended. Each folder is a volume, and gets ALTO, text and a searchable PDF.
#   ocrfuse run --config collection.yaml
# Run it again to resume, or to add new volumes. Paths are relative to this file.
version: 1
pages: scans
output: out
lang: [fr, la]
format: [alto, txt, pdf]
reject_below: 0.8  # mark words with a lower confidence as doubtful
timeout: 1200      # newspapers and maps take an engine longer than book pages
