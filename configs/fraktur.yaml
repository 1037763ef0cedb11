# German books that mix Fraktur and roman type. Tesseract votes twice, with a model for each.
version: 1
pages: scans/**/*.tif
output: out
lang: de
engines: [roman=tesseract, fraktur=tesseract, rapidocr, crnn]
set:
  roman: {model: deu}
  fraktur: {model: frk, weight: 1.5}  # newer releases of this model are named deu_latf
keep_long_s: true
format: [alto, page]
