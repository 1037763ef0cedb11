# A run on a Dask cluster. The scans and the output must have the same paths on every node.
#   ocrfuse run --config cluster.yaml --scheduler tcp://HOST:8786
version: 1
pages: /storage/newspapers/scans
output: /storage/newspapers/ocr
lang: fr
format: [alto, txt]
timeout: 1800
