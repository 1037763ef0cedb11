"""hOCR: OCR results as HTML."""

# A field of `Font`, and the element that sets it.
FONT_TAGS = {"bold": "strong", "italic": "em", "underline": "u", "subscript": "sub", "superscript": "sup"}
SMALL_CAPS = "font-variant:small-caps"  # HTML has no element for them
