# A delivery in the ALTO profile of the Bibliothèque nationale de France. See docs/production.md.
#   ocrfuse run --config bnf.yaml
#   ocrfuse validate out --schema alto_prod.xsd --min-rate 98.5
# Give each document a folder named by its number: scans/1234567/ becomes out/1234567.bnf/.
version: 1
pages: scans
output: out
lang: fr
format: bnf
illegible_below: 0.2  # less confident words are left out of the rate, so agree on this with the library
# profile: collection.json  # from `ocrfuse calibrate`; it holds the calibration coefficient
