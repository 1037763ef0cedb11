# A whole collection, unattended: one folder a volume, to ALTO and a searchable PDF each.
#   ocrfuse run --config collection.yaml
# Run it again to carry on, or to add new volumes. Paths are relative to this file.
version: 1
pages: scans
output: out
lang: [fr, la]
format: [alto, txt, pdf]
reject_below: 0.8  # mark the words that are less sure than this
timeout: 1200      # newspapers and maps take an engine longer than book pages
